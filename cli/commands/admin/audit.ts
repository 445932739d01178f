import type { Command } from "commander";
import type { AuditEntry, AuditSearch } from "../../../shared/backend/store/items/audit.ts";
import { type AdminOptions, addAdminCommand, type PrintedColumns, printItems, withQuery } from "../../admin/command.ts";
import { listAll } from "../../client.ts";

const COLUMNS: PrintedColumns<AuditEntry> = {
  Time: ({ time }) => time,
  Actor: ({ actor }) => actor,
  Route: ({ route }) => route,
  Outcome: ({ outcome, status }) => `${outcome} ${status ?? ""}`,
  Concerns: ({ resourceId, patientIds, team }) =>
    resourceId ?? (patientIds.length > 1 ? `${patientIds.length} patients` : (patientIds[0] ?? team)),
};

async function* firstOf<T>(items: AsyncIterable<T>, count: number): AsyncGenerator<T> {
  let left = count;
  for await (const item of items) {
    yield item;
    if (--left === 0) return;
  }
}

function printAudit(options: AdminOptions<AuditSearch & { limit?: string }>): Promise<void> {
  const { patient, actor, from, to, limit } = options;
  if (limit !== undefined && !/^[1-9]\d*$/.test(limit)) throw new Error("--limit must be a whole number from 1 up");
  const count = Number(limit ?? Number.POSITIVE_INFINITY);
  const path = withQuery("/v1/audit", { patient, actor, from, to, limit: String(Math.min(count, 1000)) });
  return printItems(options, COLUMNS, firstOf(listAll<AuditEntry>(options, path), count));
}

export function addAuditCommand(program: Command): void {
  addAdminCommand(program, "audit", "list who read or changed patient data, newest first", printAudit)
    .option("--patient <id>", "only what concerns this patient")
    .option("--actor <id>", "only what this staff subject or device did")
    .option("--from <time>", "the first UTC date, or instant")
    .option("--to <time>", "the last UTC date, or instant")
    .option("--limit <count>", "stop after this many entries");
}
