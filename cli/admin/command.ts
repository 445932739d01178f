import type { Command } from "commander";
import type { Connection } from "../client.ts";
import { addConnectionOptions } from "../options/connection.ts";
import { printJson, printTable } from "../output.ts";

export type AdminOptions<Own = unknown> = Connection & { json?: boolean } & Own;

/** Adds a command that calls the API as an admin. `run` gets the options, then the arguments. */
export function addAdminCommand<Own>(
  parent: Command,
  usage: string,
  description: string,
  run: (options: AdminOptions<Own>, ...ids: string[]) => Promise<void>,
): Command {
  const command = addConnectionOptions(parent.command(usage).description(description), "an admin's");
  return command.action(() => run(command.optsWithGlobals(), ...command.args));
}

/** A path whose ids stay one segment each, whatever was typed. */
export function apiPath(parts: TemplateStringsArray, ...ids: string[]): string {
  const unusable = ids.find((id) => /^\.{0,2}$/.test(id));
  if (unusable !== undefined) throw new Error(`"${unusable}" is not an id`);
  return String.raw(parts, ...ids.map(encodeURIComponent));
}

export function withQuery(path: string, parameters: Record<string, string | undefined>): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return `${path}?${new URLSearchParams(given)}`;
}

/** A table's headings, each with what it shows of an item. */
export type PrintedColumns<T> = Record<string, (item: T) => string | undefined>;

export async function printItems<T>(
  { json }: AdminOptions,
  columns: PrintedColumns<T>,
  items: AsyncIterable<T> | Iterable<T>,
): Promise<void> {
  const rows: string[][] = [];
  for await (const item of items) {
    if (json) printJson(item);
    else rows.push(Object.values(columns).map((cell) => cell(item) || "-"));
  }
  if (!json) printTable(Object.keys(columns), rows);
}
