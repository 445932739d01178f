import * as z from "zod";
import { Problem } from "../../api/http/problem.ts";
import type { Services } from "../../services.ts";
import { queryAll, queryPage } from "../../store/dynamodb/table.ts";
import { withLatestRevisions } from "../../store/items/current-recordings.ts";
import { confirmPatients, listTeamPatients, type Patient } from "../../store/items/patients.ts";
import { historyQuery, listChanges } from "../../store/items/recording-changes.ts";
import { lastUpdatedOf, recordingsQuery, type StoredRecording } from "../../store/items/recordings.ts";
import { mapConcurrently } from "../concurrently.ts";
import { averageWeeks, loadChangedWeeks } from "./averages.ts";
import { AVERAGE_CODE, LOINC } from "./codes.ts";
import { toObservations, wasRevised } from "./observations.ts";
import { datesSchema, matchesToken, overlaps, readDates, searchControlShape, sortSchema } from "./parameters.ts";
import type { Concept, Observation } from "./schema.ts";

/** A search of a whole team takes its patients this many at a time, which keeps a request well inside its timeout. */
const PATIENTS_A_BATCH = 25;

/** To sort changes by date, each page must read them all. Past this many, an unsorted search goes by update instead. */
const MOST_CHANGES_SORTED = 200;

export const observationSearchSchema = z.object({
  patient: z
    .string()
    .optional()
    .describe("A patient's id, or `Patient/ID`. Without it or `subject`, `_lastUpdated` searches all your patients"),
  subject: z.string().optional(),
  code: z
    .string()
    .optional()
    .describe(
      "85354-9 for blood pressure, 8867-4 for pulse or 96607-7 for weekly averages, with or without the system",
    ),
  category: z.string().optional(),
  status: z.string().optional(),
  date: datesSchema,
  "include-unreliable": z.enum(["true", "false"]).optional(),
  _sort: sortSchema("date", "_lastUpdated"),
  ...searchControlShape,
});

export type ObservationSearch = z.infer<typeof observationSearchSchema>;

/** Where a search carries on. */
export interface SearchPosition {
  /** That of the last Observation shown. */
  order?: string;
  /** The order is by update, though the search did not ask for that. */
  byUpdate?: true;
  /** The ids between which the present batch of patients lies. */
  afterId?: string;
  lastId?: string;
}

export interface ObservationPage {
  observations: Observation[];
  next?: SearchPosition;
}

interface Match {
  observation: Observation;
  order: string;
}

const isDescending = ({ _sort = "-date" }: ObservationSearch): boolean => _sort.startsWith("-");
const sortsByUpdate = ({ _sort }: ObservationSearch): boolean => Boolean(_sort?.endsWith("_lastUpdated"));
const asksForAverages = ({ code = "" }: ObservationSearch): boolean =>
  code.split(",").some((one) => one.replace(`${LOINC}|`, "") === AVERAGE_CODE);

const matchesConcept = (tokens: string | undefined, { coding = [] }: Concept): boolean =>
  coding.some(({ system, code }) => matchesToken(tokens, code, system));

/** A withdrawn Observation is news to a receiver that syncs, if it may hold an earlier form of it. */
function isOffered({ status, dataAbsentReason }: Observation, search: ObservationSearch, revised: boolean): boolean {
  if (status !== "entered-in-error" || (revised && search._lastUpdated !== undefined)) return true;
  return !dataAbsentReason && (search["include-unreliable"] === "true" || Boolean(search.status?.includes(status)));
}

/** Among updates, an average lies beside the recording that last changed it, so that the same page reads both. */
function keyOfAverage({ id, meta, effectivePeriod }: Observation, recordings: StoredRecording[]): string {
  const { start = "", end = "" } = effectivePeriod ?? {};
  const causes = recordings.filter(
    (one) => one.time >= start && one.time <= end && lastUpdatedOf(one) === meta.lastUpdated,
  );
  return causes.length > 0 ? `${causes.map((one) => one.id).sort()[0]}#1.5` : id;
}

async function findMatches(
  services: Services,
  patient: Patient,
  recordings: StoredRecording[],
  search: ObservationSearch,
): Promise<Match[]> {
  const [dates, updates] = [readDates(search.date, patient.timeZone), readDates(search._lastUpdated, "UTC")];
  const candidates = [
    ...recordings.flatMap((recording) =>
      toObservations(recording).map((observation) => ({
        observation,
        start: recording.time,
        end: recording.time,
        // Newest first, a recording's pressure comes before its pulse.
        key: `${recording.id}#${observation.id.endsWith(".bp") ? 2 : 1}`,
        revised: wasRevised(recording),
      })),
    ),
    ...(asksForAverages(search) ? await averageWeeks(services, patient, recordings) : []).map((observation) => ({
      observation,
      start: observation.effectivePeriod?.start ?? "",
      end: observation.effectivePeriod?.end ?? "",
      key: sortsByUpdate(search) ? keyOfAverage(observation, recordings) : observation.id,
      revised: true,
    })),
  ];
  return candidates
    .filter(
      ({ observation, start, end, revised }) =>
        isOffered(observation, search, revised) &&
        overlaps(dates, start, end) &&
        overlaps(updates, observation.meta.lastUpdated) &&
        matchesToken(search.status, observation.status) &&
        matchesConcept(search.code, observation.code) &&
        matchesConcept(search.category, observation.category[0]),
    )
    .map(({ observation, start, key }) => ({
      observation,
      order: `${sortsByUpdate(search) ? observation.meta.lastUpdated : start}#${key}`,
    }));
}

function takePage(matches: Match[], search: ObservationSearch, last: string | undefined): ObservationPage {
  const follows = (one: string, other: string): boolean => (isDescending(search) ? one < other : one > other);
  const left = matches
    .filter(({ order }) => last === undefined || follows(order, last))
    .sort((one, other) => (follows(one.order, other.order) ? 1 : -1));
  return {
    observations: left.slice(0, search._count).map(({ observation }) => observation),
    next: left.length > search._count ? { order: left[search._count - 1].order } : undefined,
  };
}

/** The index holds a patient's recordings by date, so only the stretch after the last page is read. */
async function searchByDate(
  services: Services,
  patient: Patient,
  search: ObservationSearch,
  last?: string,
): Promise<ObservationPage> {
  const { from, to } = readDates(search.date, patient.timeZone);
  if (from > to) return { observations: [] };
  const [descending, reached] = [isDescending(search), last?.split("#").slice(0, 2).join("#")];
  const query = descending
    ? recordingsQuery(patient.id, from, reached ?? to)
    : recordingsQuery(patient.id, reached ?? from, to);
  // Enough to fill the page when many of the recordings are left out.
  const read = await queryPage<StoredRecording>(services, { ...query, descending, limit: 2 * search._count + 50 });
  const recordings = await withLatestRevisions(services, patient.id, read.items);
  const page = takePage(await findMatches(services, patient, recordings, search), search, last);
  const end = read.next && read.items.at(-1);
  return page.next || !end ? page : { ...page, next: { order: `${end.time}#${end.id}#${descending ? 0 : 3}` } };
}

/** Reads what has changed. In order of update, it reads only the stretch after the last page. */
async function searchChanges(
  services: Services,
  patients: Patient[],
  asked: ObservationSearch,
  { order: last, byUpdate }: SearchPosition = {},
): Promise<ObservationPage> {
  const inOrder = byUpdate || sortsByUpdate(asked);
  const descending = asked._sort === "-_lastUpdated";
  const { from, to } = readDates(asked._lastUpdated, "UTC");
  const resumed = inOrder ? last?.split("#").slice(0, 2).join("#") : undefined;
  const between: [string, string] = descending ? [from, resumed ?? `${to}~`] : [resumed ?? from, `${to}~`];
  if (between[0] > between[1]) return { observations: [] };
  const mayGoByUpdate = !asked._sort && last === undefined;
  const mostSorted = mayGoByUpdate ? Math.max(MOST_CHANGES_SORTED, asked._count) : Number.POSITIVE_INFINITY;
  // A recording gives two Observations, unless a code leaves one out. The first may be the last of the page before.
  const forOnePage = 1 + Math.ceil(asked._count / (asked.code ? 1 : 2));
  const range = { between, descending };
  const { recordings, reached } = await listChanges(services, patients, range, inOrder ? forOnePage : mostSorted);

  const search = !asked._sort && (byUpdate || reached) ? { ...asked, _sort: "_lastUpdated" } : asked;
  if (reached) between[descending ? 0 : 1] = reached;
  const [first, final] = between.map((place) => place.split(/[#~]/)[0]);
  const matches = await mapConcurrently(patients, async (patient) => {
    const changed = recordings.filter(({ patientId }) => patientId === patient.id);
    const period = { from: first, to: final };
    const read = asksForAverages(search) ? await loadChangedWeeks(services, patient, changed, period) : changed;
    return findMatches(services, patient, read, search);
  });
  // Beyond this, some changes are still unread.
  const horizon = reached && `${reached}#${descending ? 0 : 3}`;
  const certain = matches.flat().filter(({ order }) => !horizon || (descending ? order > horizon : order < horizon));
  const { observations, next = horizon ? { order: horizon } : undefined } = takePage(certain, search, last);
  return { observations, next: next && { ...next, byUpdate: search === asked ? undefined : true } };
}

/** One page of one patient's matches. It may be short, or empty, and still have a `next`. */
export async function searchPatientObservations(
  services: Services,
  patient: Patient,
  search: ObservationSearch,
  after?: SearchPosition,
): Promise<ObservationPage> {
  if (search._lastUpdated !== undefined || sortsByUpdate(search))
    return searchChanges(services, [patient], search, after);
  if (!asksForAverages(search)) return searchByDate(services, patient, search, after?.order);
  const history = await queryAll<StoredRecording>(services, historyQuery(patient.id));
  return takePage(await findMatches(services, patient, history, search), search, after?.order);
}

/** One page of the matches of every patient of the teams, batch by batch. */
export async function searchTeamObservations(
  services: Services,
  teams: string[],
  search: ObservationSearch,
  after?: SearchPosition,
): Promise<ObservationPage> {
  const everyone = (await listTeamPatients(services, teams)).map(({ id }) => id).sort();
  if (search._sort && everyone.length > PATIENTS_A_BATCH)
    throw new Problem(400, `_sort needs a patient when there are more than ${PATIENTS_A_BATCH} to search.`);
  // A batch that spans pages keeps its bounds, so that an enrolment meanwhile cannot move anyone out of it.
  const left = everyone.filter((id) => id > (after?.afterId ?? ""));
  const lastId = after?.lastId ?? left.slice(0, PATIENTS_A_BATCH).at(-1) ?? "";
  const patients = await confirmPatients(
    services,
    teams,
    left.filter((id) => id <= lastId),
  );
  const { observations, next } = await searchChanges(services, [...patients.values()], search, after);
  if (next) return { observations, next: { ...next, afterId: after?.afterId, lastId } };
  return { observations, next: left.some((id) => id > lastId) ? { afterId: lastId } : undefined };
}
