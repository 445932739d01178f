import { readFileSync } from "node:fs";
import { type Command, Option } from "commander";
import { explainIssues, messageOf } from "../../shared/core/error-text.ts";
import { toUtf8 } from "../../shared/core/formats/bytes/encoding.ts";
import { findModelFault } from "../../shared/core/quality/posture/model/classifier.ts";
import {
  type PostureOptions,
  supportMethodSchema,
  type TouchModel,
  touchModelSchema,
} from "../../shared/core/quality/posture/schema.ts";

export function addPostureOptions(command: Command): Command {
  return command
    .addOption(
      new Option(
        "--tablet-support <method>",
        "how to judge the tablet under the arm (default: tilt-and-steadiness)",
      ).choices(supportMethodSchema.options),
    )
    .option("--touch-model <file>", "a still-arm classifier from train-touch (default: one trained on simulation)");
}

function loadTouchModel(path: string): TouchModel {
  let json: unknown;
  try {
    json = JSON.parse(toUtf8(readFileSync(path)).toString());
  } catch (cause) {
    throw new Error(`The touch model ${path} cannot be read: ${messageOf(cause)}`, { cause });
  }
  const parsed = touchModelSchema.safeParse(json);
  if (!parsed.success) throw new Error(`${path} is not a model from train-touch: ${explainIssues(parsed.error)}`);
  const fault = findModelFault(parsed.data);
  if (fault) throw new Error(`The touch model ${path} ${fault}: train it again`);
  return parsed.data;
}

export function postureOptionsFrom({ tabletSupport, touchModel }: Record<string, unknown>): PostureOptions {
  return {
    ...(tabletSupport !== undefined && { support: supportMethodSchema.parse(tabletSupport) }),
    ...(typeof touchModel === "string" && { touchModel: loadTouchModel(touchModel) }),
  };
}
