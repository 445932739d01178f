import * as z from "zod";
import { resolvePolicy } from "../../../core/triage/policy.ts";
import { ruleNameSchema } from "../../../core/triage/rules/rules.ts";
import { type List, openCursor, pageQuerySchema, sealCursor, sortPage } from "../../api/http/paging.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { confirmPatients, patientSchema, withoutEndedPause } from "../../store/items/patients.ts";
import { getPolicyChange } from "../../store/items/policies.ts";
import { type PackedRow, unpackRow, worklistQuery } from "../../store/items/worklist.ts";
import { teamSchema } from "../../store/teams.ts";
import { matchesSearch, nameOrder, searchSchema } from "../patient/search.ts";
import { attentionSchema } from "./attention.ts";
import { backfillWorklist, refreshWorklistRow } from "./refresh.ts";
import { lastWeekOf, viewAttention, type WorklistRow } from "./row.ts";

/** Each patient on a page costs a read and an audit entry, so it holds no more than this, whatever its `limit`. */
const MOST_PATIENTS_A_PAGE = 100;

const digits = (value: number | null | undefined): string | undefined =>
  typeof value === "number" ? value.toFixed(4).padStart(12, "0") : undefined;

/** Each column as text that sorts, or undefined where the patient has no value. */
const COLUMNS = {
  danger: ({ order }) => order,
  name: ({ patientId, name }) => nameOrder({ id: patientId, name }),
  systolic: ({ lastUsablePressure }) => digits(lastUsablePressure?.reading?.systolic),
  diastolic: ({ lastUsablePressure }) => digits(lastUsablePressure?.reading?.diastolic),
  pulse: ({ lastUsablePulse }) => digits(lastUsablePulse?.reading?.pulse),
  lastReading: ({ lastRecording }) => lastRecording?.time,
  weekMean: (row, now) => digits(lastWeekOf(row, now).means.systolic),
  usableShare(row, now) {
    const { usable, recordings, rejected } = lastWeekOf(row, now);
    return digits(recordings + rejected > 0 ? usable / (recordings + rejected) : null);
  },
} satisfies Record<string, (row: WorklistRow, now: Date) => string | undefined>;

type Column = keyof typeof COLUMNS;

export const worklistQuerySchema = pageQuerySchema.extend({
  team: teamSchema.optional(),
  rule: ruleNameSchema.optional().describe("Only patients with an unresolved alert of this rule"),
  search: searchSchema.optional(),
  sort: z
    .enum(Object.keys(COLUMNS).flatMap((column) => [column, `-${column}`]))
    .default("danger")
    .describe("A leading minus reverses it. Patients without the value come last either way"),
});

type WorklistQuery = z.infer<typeof worklistQuerySchema>;

export const worklistItemSchema = patientSchema.extend({ attention: attentionSchema });

/** The index holds each team's rows in this order, so only a page of each is read. */
async function readByDanger(services: Services, teams: string[], query: WorklistQuery): Promise<List<WorklistRow>> {
  const scope = ["worklist", teams];
  const last = await openCursor<string>(services, scope, query);
  const range = { between: [last ? `${last}!` : "0", "~"], limit: query.limit + 1 } as const;
  const lists = await Promise.all(
    teams.map((team) => queryAll<PackedRow>(services, { ...worklistQuery(team), ...range })),
  );
  const rows = lists.flat().sort(({ order: one = "" }, { order: other = "" }) => (one < other ? -1 : 1));
  return {
    items: rows.slice(0, query.limit).map(unpackRow<WorklistRow>),
    next: rows.length > query.limit ? await sealCursor(services, scope, rows[query.limit - 1].order) : null,
  };
}

/** Any other order, and any filter, reads the teams' rows: one request for each megabyte of them. */
async function readByColumn(services: Services, teams: string[], query: WorklistQuery): Promise<List<WorklistRow>> {
  const { sort, rule, search } = query;
  const lists = await Promise.all(teams.map((team) => queryAll<PackedRow>(services, worklistQuery(team))));
  const rows = lists
    .flat()
    .map(unpackRow<WorklistRow>)
    .filter((row) => (!rule || row.rules.includes(rule)) && (!search || matchesSearch(row, search)));
  const [descending, now] = [sort.startsWith("-"), services.now()];
  const orderOf = (row: WorklistRow): string => {
    const value = COLUMNS[sort.replace("-", "") as Column](row, now);
    return `${(value === undefined) === descending ? 0 : 1}${value}#${COLUMNS.name(row)}`;
  };
  return sortPage(services, ["worklist", teams, sort, rule, search], rows, { ...query, orderOf, descending });
}

export async function listWorklist(
  services: Services,
  teams: string[],
  asked: WorklistQuery,
): Promise<List<z.infer<typeof worklistItemSchema>>> {
  const query = { ...asked, limit: Math.min(asked.limit, MOST_PATIENTS_A_PAGE) };
  const [policies] = await Promise.all([
    Promise.all(teams.map((team) => getPolicyChange(services, { team }))),
    ...teams.map((team) => backfillWorklist(services, team)),
  ]);
  const read = query.sort === "danger" && !query.rule && !query.search ? readByDanger : readByColumn;
  const { items: rows, next } = await read(services, teams, query);
  const now = services.now();
  const patients = await confirmPatients(
    services,
    teams,
    rows.map(({ patientId }) => patientId),
  );
  const items = await Promise.all(
    rows.map(async (listed) => {
      const patient = patients.get(listed.patientId);
      if (!patient) return [];
      const policy = resolvePolicy(policies[teams.indexOf(patient.team)]?.overrides, listed.overrides);
      const row =
        listed.countUnverified === policy.countUnverified ? listed : await refreshWorklistRow(services, patient.id);
      return row ? [{ ...withoutEndedPause(patient, now), attention: viewAttention(row, policy, now) }] : [];
    }),
  );
  return { items: items.flat(), next };
}
