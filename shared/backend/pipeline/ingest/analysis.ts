import { analyzeWithoutCuff } from "../../../core/quality/cuff/conclude.ts";
import { discardUnconfirmed } from "../../../core/quality/monitor/flags.ts";
import { nothingMeasured, type Result, resultSchema } from "../../../core/quality/result.ts";
import { type AnalysisOptions, toResult, weighRecording } from "../../../core/quality/weigh.ts";
import { findChannel, type Recording } from "../../../core/recording/recording.ts";
import type { Services } from "../../services.ts";
import { getAnalysisChange } from "../../store/items/ingest/analysis-settings.ts";
import { findUsualOffset } from "../../store/items/ingest/offsets.ts";
import { getPatient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import type { JudgedBy, StoredRecording } from "../../store/items/recordings.ts";
import { getResult } from "../../store/items/results.ts";

const ANALYSIS_FAILED = {
  code: "analysis-failed",
  message: "The signal could not be analysed.",
  advice: "Measure again.",
};

const DISCARDED_IN_LOG = {
  code: "discarded-in-log",
  message: "The imported log marks this reading as unreliable.",
  advice: "Nothing needs doing for a past reading.",
};

/** The team's settings as they stand now. The policy is read only where there is a flag for it to ignore. */
async function findSettings(services: Services, patientId: string, { reported }: Recording): Promise<JudgedBy> {
  const patient = await getPatient(services, patientId);
  const change = patient && (await getAnalysisChange(services, patient.team));
  const policy = patient && reported?.flags ? await getPolicyInForce(services, patient) : undefined;
  const ignoreFlags = reported?.flags?.filter((flag) => policy?.ignoreFlags.includes(flag));
  return { version: change?.version ?? 0, ...change?.options, ...(ignoreFlags?.length && { ignoreFlags }) };
}

/** A recording that was judged before keeps the offset that it was judged with, so that its result stays the same. */
async function chooseCuffOptions(
  services: Services,
  stored: StoredRecording,
  recording: Recording,
  { cuff }: JudgedBy,
): Promise<AnalysisOptions["cuff"]> {
  if (!recording.reported || !findChannel(recording, "cuff")) return cuff;
  const usualOffset = stored.result
    ? (await getResult(services, stored.id, stored.result)).cuff?.usualOffset
    : await findUsualOffset(services, stored);
  return { ...cuff, usualOffset };
}

/** The API judges numbers alone, and starts sooner without the code for waveforms. */
async function loadAnalysis(recording: Recording): Promise<(recording: Recording, options: AnalysisOptions) => Result> {
  return recording.kind === "cardiac" || findChannel(recording, "cuff")
    ? (await import("../../../core/quality/analyze.ts")).analyzeRecording
    : (numbers, options) => weighRecording(numbers, options, (given) => analyzeWithoutCuff(given, options.cuff));
}

/** A fault in the analysis must not lose the device's own reading: the rules still see it, as unreliable. */
async function analyzeOrDistrust(
  services: Services,
  id: string,
  recording: Recording,
  options: AnalysisOptions,
): Promise<Result> {
  const analyze = await loadAnalysis(recording);
  try {
    return resultSchema.parse(analyze(recording, options));
  } catch (error) {
    services.logger.error("The analysis failed", { recordingId: id, error });
    return toResult(recording, nothingMeasured("unreliable", ANALYSIS_FAILED));
  }
}

/** Analyses a recording by its team's methods and its device's usual offset, and says which settings those were. */
export async function analyzeForTeam(
  services: Services,
  stored: StoredRecording,
  recording: Recording,
): Promise<{ result: Result; judgedBy: JudgedBy }> {
  const judgedBy = await findSettings(services, stored.patientId, recording);
  const cuff = await chooseCuffOptions(services, stored, recording, judgedBy);
  const { chest, ignoreFlags } = judgedBy;
  const result = await analyzeOrDistrust(services, stored.id, recording, { cuff, chest, ignoreFlags });
  return { result: stored.discardedInLog ? discardUnconfirmed(result, [DISCARDED_IN_LOG]) : result, judgedBy };
}
