import type { Command } from "commander";
import type { Subscription } from "../../shared/backend/store/messaging/subscriptions.ts";
import { type Connection, callApi, listAll } from "../client.ts";
import { addConnectionOptions } from "../options/connection.ts";
import { printJson, printTable } from "../output.ts";

const PATH = "/v1/subscriptions";

interface SubscribeOptions extends Connection {
  team?: string[];
  remove?: boolean;
  json?: boolean;
}

type Shown = Omit<Subscription, "status"> & { status: string };

async function list(options: SubscribeOptions): Promise<Subscription[]> {
  const found = new Map<string, Subscription>();
  for (const query of options.team?.map((team) => `?team=${encodeURIComponent(team)}`) ?? [""]) {
    for await (const subscription of listAll<Subscription>(options, PATH + query))
      found.set(subscription.id, subscription);
  }
  return [...found.values()];
}

async function carryOut(address: string | undefined, options: SubscribeOptions): Promise<Shown[]> {
  if (options.remove) {
    if (!address || options.team)
      throw new Error("--remove takes an address and no --team: it ends all that address's notifications");
    const subscription = (await list(options)).find((one) => one.address === address);
    if (!subscription) throw new Error(`"${address}" is not subscribed`);
    return [{ ...(await callApi<Subscription>(options, "DELETE", `${PATH}/${subscription.id}`)), status: "removed" }];
  }
  if (!address) return list(options);
  if (!options.team) throw new Error("Name the team whose alerts it gets, with --team");
  return [await callApi<Subscription>(options, "POST", PATH, { address, teams: options.team })];
}

async function subscribe(address: string | undefined, options: SubscribeOptions): Promise<void> {
  const shown = await carryOut(address, options);
  if (options.json) return shown.forEach(printJson);
  printTable(
    ["Address", "Teams", "Status"],
    shown.map((one) => [one.address, one.teams.join(", "), one.status]),
  );
  if (shown.some(({ status }) => status === "pending"))
    console.log("A pending address gets no alerts until it confirms.");
}

export function addSubscribeCommand(program: Command): void {
  const command = program
    .command("subscribe")
    .description("send a team's notifications to an address, or with no address list where they go")
    .argument("[address]", "an email address, a +phone number, an https:// URL or an SQS queue's ARN")
    .option("--team <team>", "the team; repeat it for several", (team: string, teams: string[] = []) => [
      ...teams,
      team,
    ])
    .option("--remove", "unsubscribe the address");
  addConnectionOptions(command, "an admin's");
  command.action((address?: string) => subscribe(address, command.optsWithGlobals()));
}
