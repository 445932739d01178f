import { createHash } from "node:crypto";
import { readdir, readFile, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import * as z from "zod";
import { explainIssues, messageOf } from "../shared/core/error-text.ts";
import { gunzip, isGzip } from "../shared/core/formats/bytes/archive.ts";
import { toUtf8 } from "../shared/core/formats/bytes/encoding.ts";
import { type LabelledSession, sessionFeatures, TrainingError } from "../shared/core/quality/posture/model/train.ts";
import { type Touch, touchSchema } from "../shared/core/recording/touch.ts";
import type { Span } from "../shared/core/signal/spans.ts";
import { showProgress } from "./output.ts";

const RECORDING_NAME = /^[^.].*\.json(\.gz)?$/i;
const MOST_FAULTS_SHOWN = 5;

const sessionSchema = z.object({ touch: touchSchema.optional() });

/** Only `touch` is read: a training session needs no cuff and no reading, without which a recording is refused. */
function readTouch(bytes: Uint8Array): Touch {
  const text = toUtf8(isGzip(bytes) ? gunzip(bytes) : bytes).toString();
  const parsed = sessionSchema.safeParse(JSON.parse(text));
  if (!parsed.success) throw new Error(explainIssues(parsed.error));
  if (!parsed.data.touch) throw new Error('it has no "touch"');
  return parsed.data.touch;
}

/** The path itself, or the recordings in a folder and below it, in an order that is the same on every machine. */
async function listRecordings(path: string): Promise<string[]> {
  const found = await stat(path).catch((cause) => {
    throw new TrainingError(`${path} cannot be read: ${messageOf(cause)}`, { cause });
  });
  if (!found.isDirectory()) return [path];
  const files = (await readdir(path, { recursive: true, withFileTypes: true }))
    .filter((entry) => !entry.isDirectory() && RECORDING_NAME.test(entry.name))
    .map(({ parentPath, name }) => join(parentPath, name));
  if (files.length === 0) throw new TrainingError(`The folder ${path} holds no .json or .json.gz recording`);
  return files.sort();
}

/** Reads a site's sessions. Any that cannot be used stops the training, so that none is left out unnoticed. */
export async function loadTouchSessions(
  paths: Record<LabelledSession["label"], string[]>,
  { span, output }: { span: Partial<Span>; output?: string },
): Promise<LabelledSession[]> {
  const sessions: LabelledSession[] = [];
  const faults: string[] = [];
  const filesByContent = new Map<string, string>();
  for (const label of ["still", "moving"] as const) {
    for (const file of (await Promise.all(paths[label].map(listRecordings))).flat()) {
      showProgress(`Reading ${file}`);
      try {
        if (output && resolve(output) === resolve(file)) throw new Error("--out would overwrite it");
        const touch = readTouch(await readFile(file));
        // A copy would be in both folds, and flatter the cross-validation.
        const content = createHash("sha256").update(JSON.stringify(touch)).digest("hex");
        if (filesByContent.has(content)) throw new Error(`it repeats ${filesByContent.get(content)}`);
        filesByContent.set(content, `the ${label} session ${file}`);
        const features = sessionFeatures(touch, span);
        if (!features) throw new Error("it has only taps or too few touch events in the time used");
        sessions.push({ label, features });
      } catch (error) {
        faults.push(`${file}: ${messageOf(error)}`);
      }
    }
  }
  if (faults.length === 0) return sessions;
  const count = `${faults.length} of ${faults.length + sessions.length}`;
  throw new TrainingError(`${count} sessions cannot be used. ${faults.slice(0, MOST_FAULTS_SHOWN).join("; ")}`);
}
