import { type Command, Option } from "commander";
import { explainIssues } from "../../shared/core/error-text.ts";
import { type ChestOptions, chestDetectorSchema, chestOptionsSchema } from "../../shared/core/quality/chest/schema.ts";

export function addChestOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--chest-detector <name>", "how a chest recording's beats are labelled (default: adaptive)").choices(
        chestDetectorSchema.options,
      ),
    )
    .option("--chest-percentile <0-100>", "where a template detector cuts the recording's own scores");
}

export function chestOptionsFrom({ chestDetector, chestPercentile }: Record<string, unknown>): ChestOptions {
  const percentile = typeof chestPercentile === "string" ? Number(chestPercentile.trim() || Number.NaN) : undefined;
  const parsed = chestOptionsSchema.safeParse({ detector: chestDetector, percentile });
  if (!parsed.success) throw new Error(`--chest-${explainIssues(parsed.error)}`);
  return parsed.data;
}
