import { type Command, Option } from "commander";
import {
  type CuffOptions,
  cuffMethodSchema,
  cuffOptionsSchema,
  motionCorrectionSchema,
} from "../../shared/core/quality/cuff/schema.ts";
import { addPostureOptions, postureOptionsFrom } from "./posture.ts";

export function addCuffOptions(command: Command): Command {
  const method = new Option(
    "--cuff-method <name>",
    "how to find movement in a blood-pressure recording (default: fused)",
  );
  const correction = new Option(
    "--motion-correction <gains>",
    "Koo's subtraction of motion (default: fitted for fused, paper for koo, otherwise off)",
  );
  command
    .addOption(method.choices(cuffMethodSchema.options))
    .addOption(correction.choices(motionCorrectionSchema.options));
  return addPostureOptions(command);
}

export function cuffOptionsFrom(options: Record<string, unknown>): CuffOptions {
  const { cuffMethod: method, motionCorrection } = options;
  return cuffOptionsSchema.parse({ method, motionCorrection, posture: postureOptionsFrom(options) });
}
