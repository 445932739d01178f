import { isDeepStrictEqual } from "node:util";
import { readRecording } from "../../../core/formats/read.ts";
import { RecordingError } from "../../../core/recording/errors.ts";
import type { Recording } from "../../../core/recording/recording.ts";
import type { Statement } from "../../../core/recording/statement.ts";
import { dateRecording } from "../../../core/time/device-clock.ts";
import type { Services } from "../../services.ts";
import { withStorableNumbers } from "../../store/dynamodb/table.ts";
import { sha256Hex } from "../../store/ids.ts";
import { recordOffset } from "../../store/items/ingest/offsets.ts";
import { summarizeResult } from "../../store/items/ingest/summary.ts";
import { getRecording, type StoredRecording, statementOf } from "../../store/items/recordings.ts";
import { putResult } from "../../store/items/results.ts";
import { getUpload } from "../../store/s3/uploads.ts";
import { analyzeForTeam } from "./analysis.ts";
import { decideExclusion, previewExclusion } from "./exclusion.ts";
import { reviseQuietly, reviseRecording } from "./handover.ts";

type Judgement = Pick<StoredRecording, "status"> & Partial<StoredRecording>;

async function rejectFile(
  services: Services,
  stored: StoredRecording,
  rejection: Statement & { cause: string; awaitsFile?: boolean },
): Promise<Judgement> {
  const storable = withStorableNumbers(rejection);
  return { status: "rejected", rejection: storable, ...(await previewExclusion(services, stored, storable)) };
}

async function judgeRecording(services: Services, stored: StoredRecording, recording: Recording): Promise<Judgement> {
  const { result, judgedBy } = await analyzeForTeam(services, stored, recording);
  const storable = { ...recording, reported: recording.reported && withStorableNumbers(recording.reported) };
  // Whether it counts is decided once. A recording from before that was recorded is decided when it is reprocessed.
  const exclusion = stored.judgedBy
    ? undefined
    : await decideExclusion(services, stored, storable, result.measurements);
  const dated = dateRecording(recording.recordedAt, { ...stored, ...exclusion });
  const offset = result.cuff?.offsetMmHg;
  if (offset && exclusion && !exclusion.excluded) await recordOffset(services, { ...stored, ...dated }, offset);
  return {
    status: "judged",
    ...dated,
    ...exclusion,
    judgedBy,
    summary: withStorableNumbers(summarizeResult(result)),
    result: await putResult(services, stored.id, result),
    rejection: undefined,
  };
}

async function judgeBytes(services: Services, stored: StoredRecording, bytes: Uint8Array): Promise<Judgement> {
  if (bytes.length !== stored.bytes || sha256Hex(bytes) !== stored.sha256) {
    const cause = "The uploaded file does not have the announced size and SHA-256. Announce and upload it again.";
    return rejectFile(services, stored, { cause, ...statementOf(stored), awaitsFile: true });
  }
  if (stored.refusal) return rejectFile(services, stored, { cause: stored.refusal, ...statementOf(stored) });
  let recording: Recording;
  try {
    recording = await readRecording(bytes, stored.hints);
  } catch (error) {
    if (!(error instanceof RecordingError)) throw error;
    return rejectFile(services, stored, { cause: error.message, reported: error.reported, symptoms: error.symptoms });
  }
  return judgeRecording(services, stored, recording);
}

function awaitsFile({ status, rejection }: StoredRecording): boolean {
  return status === "pending" || Boolean(rejection?.awaitsFile);
}

function changesJudgement({ status, result, rejection, judgedBy }: Judgement, current: StoredRecording): boolean {
  return (
    status !== current.status ||
    result?.digest !== current.result?.digest ||
    !isDeepStrictEqual(rejection, current.rejection) ||
    !isDeepStrictEqual(judgedBy, current.judgedBy)
  );
}

/** A part that was judged meanwhile may have excluded this average, and that stands. */
function keepAverageExcluded(judgement: Judgement, { excluded }: StoredRecording): Judgement {
  return excluded === "average" ? { ...judgement, excluded } : judgement;
}

/**
 * Gives an upload its one verdict, or its rejection, and passes it on to the rules. Safe to repeat.
 * A caller that has just stored the file can give its bytes, to save reading them back.
 */
export async function judgeUpload(services: Services, id: string, file?: Uint8Array): Promise<void> {
  const stored = await getRecording(services, id);
  if (!stored) return services.logger.warn("An upload has no recording", { recordingId: id });
  const bytes = awaitsFile(stored) ? (file ?? (await getUpload(services, stored))) : undefined;
  const judgement = bytes && (await judgeBytes(services, stored, bytes));
  const judgedAt = services.now().toISOString();
  await reviseRecording(services, id, (current) =>
    judgement && awaitsFile(current) && changesJudgement(judgement, current)
      ? { ...current, ...keepAverageExcluded(judgement, current), judgedAt }
      : undefined,
  );
}

/**
 * Judges a stored upload again with today's analysis and the team's present settings. The rules take a changed result
 * in quietly, unless it is a recent danger. A clinician's overruling stands, and so does a verdict on a file that today's readers refuse.
 */
export async function rejudgeUpload(services: Services, id: string): Promise<void> {
  const stored = await getRecording(services, id);
  const bytes = stored && !awaitsFile(stored) ? await getUpload(services, stored) : undefined;
  const judgement = stored && bytes && (await judgeBytes(services, stored, bytes));
  if (!judgement) return;
  const judgedAt = services.now().toISOString();
  await reviseRecording(services, id, (current) =>
    awaitsFile(current) || !changesJudgement(judgement, current) || (current.result && !judgement.result)
      ? undefined
      : reviseQuietly(current, { ...keepAverageExcluded(judgement, current), judgedAt }),
  );
}
