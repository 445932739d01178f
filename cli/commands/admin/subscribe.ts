import { type Command, Option } from "commander";
import type { SubscriptionView } from "../../../shared/backend/views/subscriptions.ts";
import { type Connection, callApi, listAll } from "../../client.ts";
import { addConnectionOptions } from "../../options/connection.ts";
import { plain, printJson, printTable } from "../../output.ts";

const PATH = "/v1/subscriptions";

interface SubscribeOptions extends Connection {
  team?: string[];
  severity?: string;
  tier?: string;
  confirm?: string;
  test?: boolean;
  remove?: boolean;
  json?: boolean;
}

type Shown = Omit<SubscriptionView, "status"> & { status: string };

async function list(options: SubscribeOptions): Promise<SubscriptionView[]> {
  const found = new Map<string, SubscriptionView>();
  for (const query of options.team?.map((team) => `?team=${encodeURIComponent(team)}`) ?? [""]) {
    for await (const subscription of listAll<SubscriptionView>(options, PATH + query))
      found.set(subscription.id, subscription);
  }
  return [...found.values()];
}

async function findPath(address: string | undefined, options: SubscribeOptions, flag: string): Promise<string> {
  if (!address || options.team) throw new Error(`${flag} takes an address and no --team: it is for all of its teams`);
  const subscription = (await list(options)).find((one) => one.address === address);
  if (!subscription) throw new Error(`"${address}" is not subscribed`);
  return `${PATH}/${subscription.id}`;
}

async function changeOrList(address: string | undefined, options: SubscribeOptions): Promise<Shown[]> {
  const { team: teams, severity, tier, confirm: link } = options;
  if (options.remove) {
    const removed = await callApi<SubscriptionView>(options, "DELETE", await findPath(address, options, "--remove"));
    return [{ ...removed, status: "removed", notes: [] }];
  }
  if (link)
    return [await callApi(options, "POST", `${await findPath(address, options, "--confirm")}/confirm`, { link })];
  if (!address && (severity || tier)) throw new Error("--severity and --tier need the address to subscribe");
  if (!address) return list(options);
  if (!teams) throw new Error("Name the team whose alerts it gets, with --team");
  return [await callApi(options, "POST", PATH, { address, teams, severity, tier: tier && Number(tier) })];
}

async function sendTests(address: string | undefined, options: SubscribeOptions): Promise<void> {
  if (address || !options.team) throw new Error("--test takes --team and no address: it goes to all of that team's");
  for (const team of options.team) {
    const path = `/v1/teams/${encodeURIComponent(team)}/test-message`;
    const { recipients } = await callApi<{ recipients: number }>(options, "POST", path);
    if (options.json) printJson({ team, recipients });
    else if (recipients === 0) console.log(`${plain(team)} has no active subscription, so its alerts reach nobody.`);
    else console.log(`A test is on its way to ${recipients} of ${plain(team)}'s addresses. Ask whether each got it.`);
  }
}

function describeAlerts({ severity, tier }: Shown): string {
  return tier === 2 ? "unanswered" : (severity ?? "all");
}

async function subscribe(address: string | undefined, options: SubscribeOptions): Promise<void> {
  if (options.test) return sendTests(address, options);
  const shown = await changeOrList(address, options);
  if (options.json) return shown.forEach(printJson);
  printTable(
    ["Address", "Teams", "Alerts", "Status"],
    shown.map((one) => [one.address, one.teams.join(", "), describeAlerts(one), one.status]),
  );
  if (shown.some(({ status }) => status === "pending"))
    console.log("A pending address gets no alerts until it confirms.");
  for (const note of new Set(shown.flatMap(({ notes }) => notes))) {
    const addresses = shown.filter(({ notes }) => notes.includes(note)).map((one) => plain(one.address));
    console.log(`\n${addresses.join(", ")}:\n  ${note}`);
  }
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
    .addOption(new Option("--severity <severity>", "send it urgent alerts alone").choices(["urgent"]))
    .addOption(new Option("--tier <tier>", "2 is told only when an urgent alert goes unanswered").choices(["1", "2"]))
    .addOption(new Option("--confirm <link>", "confirm the address with the link in SNS's email").conflicts("remove"))
    .addOption(new Option("--test", "send the team a test message").conflicts(["remove", "confirm"]))
    .option("--remove", "unsubscribe the address");
  addConnectionOptions(command, "an admin's");
  command.action((address?: string) => subscribe(address, command.optsWithGlobals()));
}
