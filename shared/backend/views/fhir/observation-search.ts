import * as z from "zod";
import { Problem } from "../../api/http/problem.ts";
import type { Services } from "../../services.ts";
import { patientPartition } from "../../store/dynamodb/keys.ts";
import { queryAll, queryPage } from "../../store/dynamodb/table.ts";
import { confirmPatients, listTeamPatients, type Patient } from "../../store/items/patients.ts";
import { recordingsQuery, type StoredRecording } from "../../store/items/recordings.ts";
import { mapConcurrently } from "../concurrently.ts";
import { toAverages } from "./averages.ts";
import { AVERAGE_CODE, LOINC } from "./codes.ts";
import { toObservations, wasRevised } from "./observations.ts";
import { datesSchema, matchesToken, overlaps, readDates, searchControlShape, sortSchema } from "./parameters.ts";
import type { Concept, Observation } from "./schema.ts";

/** A search of a whole team takes its patients this many at a time, which keeps a request well inside its timeout. */
const PATIENTS_A_BATCH = 25;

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

function findMatches(patient: Patient, recordings: StoredRecording[], search: ObservationSearch, now: Date): Match[] {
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
    ...(asksForAverages(search) ? toAverages(patient, recordings, now) : []).map((observation) => ({
      observation,
      start: observation.effectivePeriod?.start ?? "",
      end: observation.effectivePeriod?.end ?? "",
      key: observation.id,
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
  const page = takePage(findMatches(patient, read.items, search, services.now()), search, last);
  const end = read.next && read.items.at(-1);
  return page.next || !end ? page : { ...page, next: { order: `${end.time}#${end.id}#${descending ? 0 : 3}` } };
}

/** No index holds recordings by when they changed, so each patient's are all read. The read is consistent. */
async function searchHistories(
  services: Services,
  patients: Patient[],
  search: ObservationSearch,
  last?: string,
): Promise<ObservationPage> {
  const matches = await mapConcurrently(patients, async (patient) => {
    const recordings = await queryAll<StoredRecording>(services, {
      partition: patientPartition(patient.id),
      prefix: "RECORDING#",
    });
    return findMatches(patient, recordings, search, services.now());
  });
  return takePage(matches.flat(), search, last);
}

/** One page of one patient's matches. It may be short, or empty, and still have a `next`. */
export function searchPatientObservations(
  services: Services,
  patient: Patient,
  search: ObservationSearch,
  after?: SearchPosition,
): Promise<ObservationPage> {
  return search._lastUpdated !== undefined || sortsByUpdate(search) || asksForAverages(search)
    ? searchHistories(services, [patient], search, after?.order)
    : searchByDate(services, patient, search, after?.order);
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
  const { observations, next } = await searchHistories(services, [...patients.values()], search, after?.order);
  if (next) return { observations, next: { ...next, afterId: after?.afterId, lastId } };
  return { observations, next: left.some((id) => id > lastId) ? { afterId: lastId } : undefined };
}
