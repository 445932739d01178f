import { type Command, InvalidArgumentError } from "commander";
import type { PlottedFile } from "../../shared/backend/views/page/plot.ts";
import { messageOf } from "../../shared/core/error-text.ts";
import { readRecording } from "../../shared/core/formats/read.ts";
import { analyzeRecording } from "../../shared/core/quality/analyze.ts";
import { roundTo } from "../../shared/core/signal/statistics.ts";
import { addHintOptions, hintsFromOptions, loadInput } from "../input.ts";
import { addChestOptions, chestOptionsFrom } from "../options/chest.ts";
import { addCuffOptions, cuffOptionsFrom } from "../options/cuff.ts";
import { failureCells, plain, printJson, printTable, RESULT_HEADER, resultCells, showProgress } from "../output.ts";
import { packPlot } from "../plot/pack.ts";

const DEFAULT_PLOT_PATH = "steadybeat-plot.html";

const isHtmlPath = (path: string): boolean => /\.html?$/i.test(path);

/** Or `--plot-to *.json` would write over the first recording. */
function parsePlotPath(path: string): string {
  if (!isHtmlPath(path)) throw new InvalidArgumentError("Expected a path that ends in .html.");
  return path;
}

async function savePlot(path: string, plotted: PlottedFile[]): Promise<void> {
  if (!plotted.some(({ packed }) => packed)) return console.error("No plot was written, as no file could be analysed.");
  await (await import("../plot/write.ts")).writePlot(path, plotted);
  console.error(`The plot is in ${plain(path)}`);
}

async function analyzeFiles(files: string[], options: Record<string, unknown>): Promise<void> {
  const hints = hintsFromOptions(options);
  const analysis = { cuff: cuffOptionsFrom(options), chest: chestOptionsFrom(options) };
  const plotPath = (options.plotTo as string | undefined) ?? (options.plot ? DEFAULT_PLOT_PATH : undefined);
  const plotted: PlottedFile[] = [];
  const rows: string[][] = [];
  for (const [at, file] of files.entries()) {
    showProgress(`Analysing ${at + 1} of ${files.length}: ${file}`);
    try {
      const recording = await readRecording(await loadInput(file), hints);
      const began = performance.now();
      const result = analyzeRecording(recording, analysis);
      const analysisMs = options.timing ? roundTo(performance.now() - began, 3) : undefined;
      if (plotPath) plotted.push(packPlot(file, recording, result));
      if (options.json) printJson({ file, ...result, analysisMs });
      else rows.push([options.timing ? `${file} (${analysisMs} ms)` : file, ...resultCells(result)]);
    } catch (error) {
      process.exitCode = 1;
      const hint = plotPath && isHtmlPath(file) ? " To choose the plot's path, use --plot-to." : "";
      const cause = `${messageOf(error)}${hint}`;
      plotted.push({ file, error: cause });
      if (options.json) printJson({ file, error: cause });
      else rows.push([file, ...failureCells("error", cause)]);
    }
  }
  showProgress();
  if (!options.json) printTable(["File", ...RESULT_HEADER], rows);
  if (plotPath) await savePlot(plotPath, plotted);
}

export function addAnalyzeCommand(program: Command): void {
  const command = program
    .command("analyze")
    .description("judge recordings, with no server")
    .argument("<file...>")
    .option("--timing", "add the time that the analysis took, parsing left out")
    .option("--plot", `write the waveforms, beats and reasons to ${DEFAULT_PLOT_PATH}, which needs no network`)
    .option("--plot-to <path>", "as --plot, to this .html file", parsePlotPath);
  for (const addOptions of [addHintOptions, addCuffOptions, addChestOptions]) addOptions(command);
  command.action((files: string[]) => analyzeFiles(files, command.optsWithGlobals()));
}
