import type { Command } from "commander";
import { type Connection, callApi } from "../../client.ts";
import { addConnectionOptions } from "../../options/connection.ts";
import { printJson, printTable } from "../../output.ts";

async function redrive(options: Connection & { json?: boolean }): Promise<void> {
  const { queues } = await callApi<{ queues: { queue: string; messages: number }[] }>(options, "POST", "/v1/redrive");
  if (options.json) for (const queue of queues) printJson(queue);
  else
    printTable(
      ["Queue", "Dead letters moved back"],
      queues.map(({ queue, messages }) => [queue, String(messages)]),
    );
}

export function addRedriveCommand(program: Command): void {
  const command = program
    .command("redrive")
    .description("move dead letters back to their queues, once their cause is fixed");
  addConnectionOptions(command, "an admin's").action(() => redrive(command.optsWithGlobals()));
}
