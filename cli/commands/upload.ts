import type { Command } from "commander";
import type { RecordingView } from "../../shared/backend/views/recording.ts";
import { messageOf } from "../../shared/core/error-text.ts";
import { type Connection, uploadFile, waitForVerdict } from "../client.ts";
import { addHintOptions, hintsFromOptions, loadInput } from "../input.ts";
import { addConnectionOptions } from "../options/connection.ts";
import { failureCells, printJson, printTable, RESULT_HEADER, resultCells, showProgress } from "../output.ts";

/** What the backend adds to a verdict: that the recording does not count, and what the patient should be told. */
function listRemarks({ excluded, duplicateOf, advice, retake }: Partial<RecordingView>): (string | undefined)[] {
  const why = duplicateOf
    ? `it is a copy of ${duplicateOf}`
    : excluded === "average"
      ? "it is an average"
      : "it is another user's";
  return [excluded && `It is not counted: ${why}.`, advice ?? retake?.message];
}

async function uploadFiles(files: string[], options: Connection & Record<string, unknown>): Promise<void> {
  const hints = hintsFromOptions(options);
  const rows: string[][] = [];
  for (const [at, file] of files.entries()) {
    showProgress(`Uploading ${at + 1} of ${files.length}: ${file}`);
    let outcome: Partial<RecordingView> & { error?: string } = {};
    try {
      const receipt = await uploadFile(options, await loadInput(file), hints);
      outcome = receipt;
      if (options.wait) outcome = await waitForVerdict(options, receipt.id);
    } catch (error) {
      outcome = { ...outcome, error: messageOf(error) };
    }
    if (outcome.error || outcome.status === "rejected") process.exitCode = 1;
    const status = outcome.error ? "error" : String(outcome.status);
    const cells = outcome.verdict ? resultCells(outcome) : failureCells(status, outcome.error ?? outcome.cause ?? "");
    const why = [cells.pop(), ...listRemarks(outcome)].filter(Boolean).join(" ");
    if (options.json) printJson({ file, ...outcome });
    else rows.push([file, outcome.id ?? "-", ...cells, why]);
  }
  showProgress();
  if (!options.json) printTable(["File", "Id", ...RESULT_HEADER], rows);
}

export function addUploadCommand(program: Command): void {
  const command = program
    .command("upload")
    .description("upload recordings as a device does")
    .argument("<file...>")
    .option("--wait", "wait for each verdict");
  addHintOptions(addConnectionOptions(command, "the device's"));
  command.action((files: string[]) => uploadFiles(files, command.optsWithGlobals()));
}
