import { gzipSync } from "node:zlib";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";

/** A simulated cuff recording as a frugal device would send it: 16-bit samples, gzipped. */
export function deviceFile(simulation, hoursAgo) {
  const { recording } = simulateCuff({ systolic: 122, diastolic: 76, ...simulation });
  const channels = recording.channels.filter(({ type }) => type === "cuff");
  const recordedAt = new Date(Date.now() - 3_600_000 * hoursAgo).toISOString();
  return gzipSync(writeRecording({ kind: recording.kind, recordedAt, channels }, { encoding: "int16" }));
}
