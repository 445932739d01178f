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

export function resultCells({
  verdict,
  measurements,
  reported,
  rhythm,
  beats = [],
  reasons = [],
}: Partial<Result>): string[] {
  const { systolic, diastolic, pulse } = { ...measurements, ...reported };
  const whole = (value: number | undefined): string => (value === undefined ? "-" : String(Math.round(value)));
  return [
    verdict ?? "-",
    systolic === undefined ? "-" : `${whole(systolic)}/${whole(diastolic)}`,
    whole(pulse),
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
