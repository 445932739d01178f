import { readRecording } from "../../../core/formats/read.ts";
import { analyzeRecording, toResult } from "../../../core/quality/analyze.ts";
import { nothingMeasured, type Result, resultSchema } from "../../../core/quality/result.ts";
import { RecordingError } from "../../../core/recording/errors.ts";
import type { Recording } from "../../../core/recording/recording.ts";
import { trustTime } from "../../../core/time/device-clock.ts";
import type { Services } from "../../services.ts";
import { withStorableNumbers } from "../../store/dynamodb/table.ts";
import { sha256Hex } from "../../store/ids.ts";
import { getRecording, type ResultSummary, type StoredRecording } from "../../store/items/recordings.ts";
import { putResult } from "../../store/items/results.ts";
import { getUpload } from "../../store/s3/uploads.ts";
import { reviseRecording } from "./handover.ts";

type Judgement = Pick<StoredRecording, "status" | "summary" | "result" | "rejection"> &
  Partial<Pick<StoredRecording, "recordedAt" | "time" | "clock">>;

/** A fault in the analysis must not lose the device's own reading: the rules still see it, as unreliable. */
function analyzeOrDistrust(services: Services, id: string, recording: Recording): Result {
  try {
    return resultSchema.parse(analyzeRecording(recording));
  } catch (error) {
    services.logger.error("The analysis failed", { recordingId: id, error });
    const reason = { code: "analysis-failed", message: "The signal could not be analysed.", advice: "Measure again." };
    return toResult(recording, nothingMeasured("unreliable", reason));
  }
}

function summarizeResult({ beats, artifacts: _spans, cuff: _cuff, chest: _chest, ...summary }: Result): ResultSummary {
  return {
    ...summary,
    beatCount: beats.length,
    artifactBeatCount: beats.filter(({ label }) => label === "artifact").length,
  };
}

async function judgeBytes(services: Services, stored: StoredRecording, bytes: Uint8Array): Promise<Judgement> {
  if (bytes.length !== stored.bytes || sha256Hex(bytes) !== stored.sha256) {
    const cause = "The uploaded file does not have the announced size and SHA-256. Announce and upload it again.";
    return { status: "rejected", rejection: { cause, reported: stored.hints.reported, awaitsFile: true } };
  }
  let recording: Recording;
  try {
    recording = await readRecording(bytes, stored.hints);
  } catch (error) {
    if (!(error instanceof RecordingError)) throw error;
    return { status: "rejected", rejection: withStorableNumbers({ cause: error.message, reported: error.reported }) };
  }
  const result = analyzeOrDistrust(services, stored.id, recording);
  const { time, clock } = trustTime(recording.recordedAt, stored.receivedAt);
  return {
    status: "judged",
    recordedAt: recording.recordedAt,
    time,
    clock,
    summary: withStorableNumbers(summarizeResult(result)),
    result: await putResult(services, stored.id, result),
    rejection: undefined,
  };
}

function awaitsFile({ status, rejection }: StoredRecording): boolean {
  return status === "pending" || Boolean(rejection?.awaitsFile);
}

/** Gives an upload its one verdict, or its rejection, and passes it on to the rules. Safe to repeat. */
export async function judgeUpload(services: Services, id: string): Promise<void> {
  const stored = await getRecording(services, id);
  if (!stored) return services.logger.warn("An upload has no recording", { recordingId: id });
  const bytes = awaitsFile(stored) ? await getUpload(services, stored) : undefined;
  const judgement = bytes && (await judgeBytes(services, stored, bytes));
  const judgedAt = services.now().toISOString();
  await reviseRecording(services, id, (current) =>
    judgement && awaitsFile(current) && changesJudgement(judgement, current)
      ? { ...current, ...judgement, judgedAt }
      : undefined,
  );
}

function changesJudgement({ result, rejection }: Judgement, current: StoredRecording): boolean {
  return result?.digest !== current.result?.digest || rejection?.cause !== current.rejection?.cause;
}

/**
 * Judges a stored upload again with today's analysis. The rules take a changed result in, but tell nobody.
 * A clinician's overruling stands, and so does a verdict on a file that today's readers refuse.
 */
export async function rejudgeUpload(services: Services, id: string): Promise<void> {
  const stored = await getRecording(services, id);
  const bytes = stored && !awaitsFile(stored) ? await getUpload(services, stored) : undefined;
  const judgement = stored && bytes && (await judgeBytes(services, stored, bytes));
  if (!judgement) return;
  const judgedAt = services.now().toISOString();
  await reviseRecording(services, id, (current) => {
    if (awaitsFile(current) || !changesJudgement(judgement, current) || (current.result && !judgement.result))
      return undefined;
    // A revision that the rules have yet to see may hold an emergency, so the one that replaces it must not be quiet.
    const unseen = current.dueAt !== undefined && current.quietRevision !== current.revision;
    return { ...current, ...judgement, judgedAt, quietRevision: unseen ? undefined : current.revision + 1 };
  });
}
