import type { Command } from "commander";
import { type Connection, callApi, listAll } from "../../client.ts";
import { addConnectionOptions } from "../../options/connection.ts";
import { printJson, showProgress } from "../../output.ts";

async function queueRecordings(connection: Connection, patientId: string): Promise<number> {
  const path = `/v1/patients/${encodeURIComponent(patientId)}/reprocess`;
  let page = { queued: 0, next: "" as string | null };
  let queued = 0;
  do {
    page = await callApi<typeof page>(connection, "POST", page.next ? `${path}?cursor=${page.next}` : path);
    queued += page.queued;
  } while (page.next);
  return queued;
}

async function reprocess(options: Connection & { patient?: string[]; json?: boolean }): Promise<void> {
  const patients = options.patient?.map((id) => ({ id })) ?? listAll<{ id: string }>(options, "/v1/patients");
  let total = 0;
  for await (const { id } of patients) {
    const queued = await queueRecordings(options, id);
    total += queued;
    if (options.json) printJson({ patient: id, queued });
    showProgress(`${total} recordings queued`);
  }
  showProgress();
  if (!options.json)
    console.log(
      `Recordings queued to be judged again: ${total}. Teams are told only of new dangers from the last week.`,
    );
}

export function addReprocessCommand(program: Command): void {
  const command = program
    .command("reprocess")
    .description("compute verdicts again from the stored uploads, without paging anyone")
    .option("--patient <id...>", "only these patients");
  addConnectionOptions(command, "an admin's").action(() => reprocess(command.optsWithGlobals()));
}
