import * as z from "zod";
import { pageQuerySchema } from "../../api/http/paging.ts";
import { boundSchema, type Period, spanOf, toUtc } from "../../api/http/period.ts";
import { Problem } from "../../api/http/problem.ts";
import type { Services } from "../../services.ts";
import { queryPage } from "../../store/dynamodb/table.ts";
import { recordingsQuery, type StoredRecording } from "../../store/items/recordings.ts";
import { toObservations } from "./observations.ts";
import type { Concept, Observation } from "./schema.ts";

export const observationSearchSchema = z.object({
  patient: z.string().optional().describe("A patient's id, or `Patient/ID`. Required, unless `subject` gives it"),
  subject: z.string().optional(),
  code: z.string().optional().describe("85354-9 for blood pressure or 8867-4 for pulse, with or without the system"),
  category: z.string().optional(),
  date: z.string().optional().describe("A date or instant after eq, ge, gt, le or lt. Repeat it for a range"),
  "include-unreliable": z.enum(["true", "false"]).optional(),
  _count: pageQuerySchema.shape.limit,
  cursor: pageQuerySchema.shape.cursor,
});

export type ObservationSearch = z.infer<typeof observationSearchSchema>;

/** Repeated parameters arrive joined by commas. Every one of them narrows the period. */
export function readDates(dates: string | undefined, timeZone: string): Period {
  let [from, to] = [0, Number.POSITIVE_INFINITY];
  for (const term of dates?.split(",") ?? []) {
    const [, prefix = "eq", rest] = /^(eq|ge|gt|le|lt)?(.*)$/s.exec(term) ?? [];
    const bound = boundSchema.safeParse(rest).data;
    if (!bound) throw new Problem(400, `The date "${term}" is not a day or an instant after eq, ge, gt, le or lt.`);
    const [first, last] = spanOf(bound, timeZone);
    if (!prefix.startsWith("l")) from = Math.max(from, prefix === "gt" ? last + 1 : first);
    if (!prefix.startsWith("g")) to = Math.min(to, prefix === "lt" ? first - 1 : last);
  }
  return { from: toUtc(from), to: toUtc(to) };
}

function matchesToken({ coding = [] }: Concept, tokens: string | undefined): boolean {
  const asked = tokens?.split(",");
  return !asked || coding.some(({ system, code }) => asked.includes(code) || asked.includes(`${system}|${code}`));
}

/** The last recording that a page reached, and how many of its matches that page and earlier ones showed. */
export interface SearchPosition {
  time: string;
  id: string;
  shown: number;
}

/** One page of matches, newest first. It may be short, or empty, and still have a `next`. */
export async function searchObservations(
  services: Services,
  { patientId, from, to }: Period & { patientId: string },
  search: ObservationSearch,
  after?: SearchPosition,
): Promise<{ observations: Observation[]; next?: SearchPosition }> {
  if (from > to) return { observations: [] };
  const query = recordingsQuery(patientId, from, after ? `${after.time}#${after.id}` : to);
  // Enough to fill the page when many of the recordings are left out.
  const page = await queryPage<StoredRecording>(services, { ...query, limit: 2 * search._count + 50 });
  const observations: Observation[] = [];
  let position: SearchPosition | undefined;
  for (const recording of page.items) {
    const { time, id } = recording;
    const matches = toObservations(recording).filter(
      ({ status, code, category }) =>
        (status !== "entered-in-error" || search["include-unreliable"] === "true") &&
        matchesToken(code, search.code) &&
        matchesToken(category[0], search.category),
    );
    const skipped = id === after?.id ? after.shown : 0;
    const taken = matches.slice(skipped, skipped + search._count - observations.length);
    observations.push(...taken);
    position = { time, id, shown: skipped + taken.length };
    if (position.shown < matches.length) return { observations, next: position };
  }
  return { observations, next: page.next && position };
}
