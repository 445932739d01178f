import { type Command, InvalidArgumentError } from "commander";
import * as z from "zod";
import { printJson } from "../output.ts";
import { DEFAULT_DATA_DIRECTORY } from "./token.ts";

interface ServeOptions {
  port: number;
  data: string;
  clock?: Date;
  demo?: boolean;
  json?: boolean;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("Expected 0 to 65535.");
  return Number(text);
}

function parseStartTime(text: string): Date {
  const forms = [z.iso.datetime({ offset: true }), z.iso.datetime({ offset: true, precision: -1 }), z.iso.date()];
  if (!z.union(forms).safeParse(text).success)
    throw new InvalidArgumentError("Expected a time with its zone, such as 2027-03-05T17:00:00Z, or a date.");
  return new Date(text);
}

async function serve({ port, data, clock, demo, json }: ServeOptions): Promise<void> {
  const { startBackend } = await import("../../infra/local/backend.ts");
  const { standingClock } = await import("../../infra/local/clock.ts");
  const backend = await startBackend({ directory: data, port, clock: clock && standingClock(clock) });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => backend.stop().then(() => process.exit()));
  const signInLink = demo ? await (await import("../demo/show.ts")).showDemoWithLink(backend, json) : undefined;
  const patient = demo ? await (await import("../demo/patient-link.ts")).issueDemoPatientLink(backend) : undefined;
  const adminToken = await backend.signToken({ subject: "local-admin", admin: true });
  if (json) return printJson({ url: backend.url, adminToken, signInLink, patientLink: patient?.link });
  console.log(`Admin token: ${adminToken}\n`);
  console.log(`Steadybeat is at ${backend.url}, with its data in ${data}. Ctrl-C stops it.`);
  if (clock) console.log(`Its clock stands at ${clock.toISOString()}. POST /local/clock moves it on.`);
  if (patient) console.log(`Send a reading as "${patient.name}" from the patient's page:\n\n${patient.link}\n`);
  console.log(
    signInLink
      ? `Open the care team's page with this link, which lasts a day:\n\n${signInLink}`
      : "To enrol patients, open that address and paste the admin token.\nTo see a team's alerts, paste a token from: steadybeat token --role clinician --team NAME",
  );
}

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("run the whole backend on this machine")
    .option("--port <n>", "the port on 127.0.0.1; 0 picks a free one", parsePort, 8787)
    .option("--data <dir>", "where its data is kept", DEFAULT_DATA_DIRECTORY)
    .option("--clock <time>", "start with the clock standing at this time, to rehearse days in seconds", parseStartTime)
    .option("--demo", "add simulated patients, show their verdicts and alerts, and print a link to the page");
  command.action(() => serve(command.optsWithGlobals()));
}
