import type { ReceivedMessage } from "../../infra/local/mailbox.ts";
import type { RecordingView } from "../../shared/backend/views/recording.ts";
import type { Alert } from "../../shared/core/triage/alerts/alert.ts";
import { printTable, RESULT_HEADER, resultCells } from "../output.ts";
import type { Story } from "./stories.ts";

const LINE_CHARACTERS = 100;
const MOST_MESSAGES = 8;
const SEVERITIES = ["urgent", "warning", "info"];

export interface StoryOutcome {
  story: Story;
  recordings: RecordingView[];
  /** With its beats, which a list leaves out. */
  latest: RecordingView;
  alerts: Alert[];
}

/** A table whose last column is prose, wrapped to fit the line. */
function printWrapped(header: string[], rows: string[][]): void {
  const widthOf = (column: number): number => Math.max(...[header, ...rows].map((row) => row[column].length));
  const room = header.slice(0, -1).reduce((left, _, column) => left - widthOf(column) - 2, LINE_CHARACTERS);
  const line = new RegExp(`\\S.{0,${room - 1}}(?=\\s|$)|\\S+`, "g");
  const wrapped = rows.flatMap((row) =>
    (row[row.length - 1].match(line) ?? [""]).map((text, at) => [
      ...row.slice(0, -1).map((cell) => (at === 0 ? cell : "")),
      text,
    ]),
  );
  printTable(header, wrapped);
}

function verdictRow({ story, recordings, latest }: StoryOutcome): string[] {
  const discarded = recordings.filter(({ verdict }) => verdict === "unreliable");
  return [story.name, String(recordings.length), String(discarded.length), ...resultCells(latest).slice(0, -1)];
}

function causeRows({ story, recordings }: StoryOutcome): string[][] {
  const causes = recordings
    .flatMap(({ verdict, reasons = [] }) => (verdict === "unreliable" ? reasons.slice(0, 1) : []))
    .map(({ message, advice }) => `${message} ${advice}`);
  return [...new Set(causes)].map((cause) => [story.name, cause]);
}

export function printOutcomes(outcomes: readonly StoryOutcome[]): void {
  const total = outcomes.reduce((sum, { recordings }) => sum + recordings.length, 0);
  console.log(
    `${outcomes.length} simulated patients sent ${total} recordings over three weeks. No one here is real.\n`,
  );
  printTable(
    ["Patient", "Sent", "Discarded", "Latest verdict", ...RESULT_HEADER.slice(1, -1)],
    outcomes.map(verdictRow),
  );

  const causes = outcomes.flatMap(causeRows);
  if (causes.length > 0) {
    console.log();
    printWrapped(["Patient", "Why readings were discarded, and the advice"], causes);
  }

  const alerts = outcomes
    .flatMap(({ story, alerts }) => alerts.map(({ severity, rule, summary }) => [story.name, severity, rule, summary]))
    .sort((left, right) => SEVERITIES.indexOf(left[1]) - SEVERITIES.indexOf(right[1]));
  console.log();
  if (alerts.length > 0) printWrapped(["Patient", "Alert", "Rule", "Why"], alerts);
  else console.log("No alert is unresolved.");

  console.log();
  printWrapped(
    ["Patient", "What it shows"],
    outcomes.map(({ story }) => [story.name, story.lesson]),
  );
}

/** The first few of the emails that the team would have received. */
export function printMessages(messages: readonly ReceivedMessage[]): void {
  console.log(
    `\nEmails to the team so far: ${messages.length}. Routine warnings wait a few minutes, to go together.\n`,
  );
  if (messages.length === 0) return;
  printWrapped(
    ["Time (UTC)", "Message"],
    messages.slice(0, MOST_MESSAGES).map(({ time, subject }) => [time.slice(11, 16), subject]),
  );
  console.log(`\nThe first reads:\n\n${messages[0].text.replace(/^/gm, "  ")}`);
}
