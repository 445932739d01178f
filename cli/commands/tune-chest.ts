import type { Command } from "commander";
import { messageOf } from "../../shared/core/error-text.ts";
import { readRecording } from "../../shared/core/formats/read.ts";
import {
  type Accuracy,
  accuracyOfFlags,
  type LabelledBeat,
  scoreLabelledBeats,
  sweepPercentiles,
} from "../../shared/core/quality/chest/motion/roc.ts";
import { TEMPLATE_DETECTORS } from "../../shared/core/quality/chest/schema.ts";
import type { Recording } from "../../shared/core/recording/recording.ts";
import type { Span } from "../../shared/core/signal/spans.ts";
import { loadChestLabels } from "../chest-labels.ts";
import { addHintOptions, hintsFromOptions, loadInput } from "../input.ts";
import { printJson, printTable, showProgress } from "../output.ts";

/** A label past the end marks no beat, so the artifact that it meant would count as clean. */
function checkLabelsFit({ channels }: Recording, artifacts: readonly Span[]): void {
  const end = Math.max(
    0,
    ...channels.map(({ offsetSeconds = 0, samples, rateHz }) => offsetSeconds + samples.length / rateHz),
  );
  if (artifacts.some(({ start }) => start > end))
    throw new Error(`a label starts after the recording ends, at ${end.toFixed(1)} s. Are its times in seconds?`);
}

async function scoreRecordings(labelsPath: string, options: Record<string, unknown>): Promise<LabelledBeat[][]> {
  const hints = hintsFromOptions(options);
  const labels = await loadChestLabels(labelsPath);
  const recordings: LabelledBeat[][] = [];
  for (const [file, artifacts] of labels) {
    showProgress(`Scoring ${recordings.length + 1} of ${labels.size}: ${file}`);
    try {
      const recording = await readRecording(await loadInput(file), hints);
      checkLabelsFit(recording, artifacts);
      recordings.push(scoreLabelledBeats(recording, artifacts));
    } catch (cause) {
      throw new Error(`${file}: ${messageOf(cause)}`, { cause });
    } finally {
      showProgress();
    }
  }
  return recordings;
}

function accuracyCells({ sensitivity, specificity, balancedAccuracy }: Accuracy): string[] {
  return [sensitivity, specificity, balancedAccuracy].map((share) => `${(100 * share).toFixed(1)}%`);
}

async function tuneChest(labelsPath: string, options: Record<string, unknown>): Promise<void> {
  const recordings = await scoreRecordings(labelsPath, options);
  const beats = recordings.flat();
  const sweeps = TEMPLATE_DETECTORS.map((detector) => ({ detector, ...sweepPercentiles(recordings, detector) }));
  const adaptive = accuracyOfFlags(
    beats,
    beats.map(({ adaptiveFlag }) => adaptiveFlag),
  );
  if (options.json) {
    for (const { detector, best, curve } of sweeps) printJson({ detector, ...best, curve });
    printJson({ detector: "adaptive", ...adaptive });
    return;
  }
  console.log(`Of ${beats.length} beats, ${beats.filter(({ artifact }) => artifact).length} are labelled artifact.\n`);
  printTable(
    ["Detector", "Best percentile", "Sensitivity", "Specificity", "Balanced accuracy"],
    [
      ...sweeps.map(({ detector, best }) => [detector, String(best.percentile), ...accuracyCells(best)]),
      ["adaptive", "-", ...accuracyCells(adaptive)],
    ],
  );
  console.log("\nUse one with analyze --chest-detector NAME --chest-percentile N. --json prints the whole curves.");
}

export function addTuneChestCommand(program: Command): void {
  const command = program
    .command("tune-chest")
    .description("find the template detectors' best percentiles by an ROC sweep over labelled chest recordings")
    .argument("<labels>", "a CSV of artifacts with the columns file, start and end, in seconds");
  addHintOptions(command);
  command.action((labels: string) => tuneChest(labels, command.optsWithGlobals()));
}
