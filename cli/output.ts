import { chooseReading } from "../shared/core/quality/counted-reading.ts";
import type { Result } from "../shared/core/quality/result.ts";

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** Users' text cannot move the cursor or recolour the terminal. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const all = [header, ...rows].map((row) => row.map(plain));
  const widths = header.map((_, column) => all.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  for (const row of all)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    );
}

/** One line of progress on a terminal, which the next call replaces. No text clears it. */
export function showProgress(text = ""): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${plain(text).slice(0, process.stderr.columns - 1)}`);
}

export const RESULT_HEADER = ["Verdict", "Pressure", "Pulse", "Rhythm", "Clean beats", "Why"] as const;

/** A number that is discarded while the main measure stands is marked, so that the verdict does not vouch for it. */
export function resultCells(result: Partial<Result>): string[] {
  const { verdict, rhythm, beats = [], reasons = [] } = result;
  const { systolic, diastolic, pulse, trust } = chooseReading(result) ?? {};
  const whole = (value: number | undefined): string => (value === undefined ? "-" : String(Math.round(value)));
  const mark = (own: string | undefined): string => (own === "unreliable" && verdict !== own ? ` (${own})` : "");
  return [
    verdict ?? "-",
    trust?.pressure ? `${whole(systolic)}/${whole(diastolic)}${mark(trust.pressure)}` : "-",
    `${whole(pulse)}${mark(trust?.pulse)}`,
    rhythm ?? "-",
    beats.length > 0 ? `${beats.filter(({ label }) => label === "clean").length} of ${beats.length}` : "-",
    reasons
      .map(({ message, advice }, at) => (at === 0 && verdict === "unreliable" ? `${message} ${advice}` : message))
      .join(" "),
  ];
}

export function failureCells(status: string, cause: string): string[] {
  return [status, "-", "-", "-", "-", cause];
}
