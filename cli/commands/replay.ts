import type { Command } from "commander";
import { explainIssues, messageOf } from "../../shared/core/error-text.ts";
import { toUtf8 } from "../../shared/core/formats/bytes/encoding.ts";
import { refuseForeign } from "../../shared/core/formats/bytes/foreign.ts";
import type { LogOptions } from "../../shared/core/formats/logs/log.ts";
import { instantSchema } from "../../shared/core/recording/recording.ts";
import { policyOverridesSchema, resolvePolicy } from "../../shared/core/triage/policy.ts";
import { type ReplayedAlert, replayPatients } from "../../shared/core/triage/replay.ts";
import type { Policy } from "../../shared/core/triage/rules/rule.ts";
import { loadFile } from "../input.ts";
import { addLogOptions, loadLog, printLogReport } from "../options/log.ts";
import { printJson, printTable, showProgress } from "../output.ts";

interface ReplayFlags extends LogOptions {
  policy?: string;
  until?: string;
  worsened?: boolean;
  json?: boolean;
}

async function loadPolicy(path: string | undefined): Promise<Policy> {
  if (path === undefined) return resolvePolicy();
  const bytes = await loadFile(path);
  try {
    refuseForeign(bytes);
    const parsed = policyOverridesSchema.safeParse(JSON.parse(toUtf8(bytes).toString()));
    if (!parsed.success) throw new Error(explainIssues(parsed.error));
    return resolvePolicy(parsed.data);
  } catch (error) {
    throw new Error(`The policy in "${path}" cannot be used: ${messageOf(error)}`, { cause: error });
  }
}

function parseUntil(until: string | undefined): number | undefined {
  const parsed = instantSchema.optional().safeParse(until);
  if (!parsed.success) throw new Error(`--until: ${explainIssues(parsed.error)}`);
  return until === undefined ? undefined : Date.parse(until);
}

function printReport(alerts: readonly ReplayedAlert[], readingCount: number, patientCount: number): void {
  const opened = alerts.filter(({ event }) => event === "opened");
  if (alerts.length > 0) {
    printTable(
      ["Patient", "Time (UTC)", "Rule", "Severity", "Why"],
      alerts.map(({ patient, time, rule, severity, summary, event }) => [
        patient,
        time.slice(0, 16).replace("T", " "),
        rule,
        severity,
        event === "worsened" ? `Worsened: ${summary}` : summary,
      ]),
    );
    console.log();
    const rules = [...new Set(opened.map(({ rule }) => rule))].sort();
    printTable(
      ["Rule", "Alerts"],
      rules.map((name) => [name, String(opened.filter(({ rule }) => rule === name).length)]),
    );
    console.log();
  }
  console.log(`Alerts: ${opened.length}. Readings: ${readingCount}. Patients: ${patientCount}.`);
}

async function replayFile(file: string, flags: ReplayFlags): Promise<void> {
  const { timeZone } = flags;
  const options = { policy: await loadPolicy(flags.policy), timeZone, until: parseUntil(flags.until) };
  const log = await loadLog(file, flags);
  const { readings } = log;
  printLogReport(log);
  const alerts: ReplayedAlert[] = [];
  let patientCount = 0;
  for (const raised of replayPatients(readings, options)) {
    showProgress(`Patients replayed: ${++patientCount}`);
    for (const alert of raised) if (flags.worsened || alert.event === "opened") alerts.push(alert);
  }
  showProgress();
  alerts.sort(
    (left, right) =>
      Date.parse(left.time) - Date.parse(right.time) ||
      (left.patient < right.patient ? -1 : Number(left.patient > right.patient)),
  );
  if (flags.json) alerts.forEach(printJson);
  else printReport(alerts, readings.filter(({ average }) => !average).length, patientCount);
}

export function addReplayCommand(program: Command): void {
  const command = program
    .command("replay")
    .description("run the alert rules over past readings, to try a policy before adopting it")
    .argument("<file>", "a log of readings: an app's export, a sheet, Apple Health's export or a FHIR bundle")
    .option("--policy <file>", "JSON with the values that override the default policy")
    .option("--until <time>", "when monitoring ends (default: the file's last reading)")
    .option("--worsened", "also show each time that an alert would have been sent again for worsening");
  addLogOptions(command, "the patients' IANA time zone (default: each time's own offset, else UTC)");
  command.action((file: string) => replayFile(file, command.optsWithGlobals()));
}
