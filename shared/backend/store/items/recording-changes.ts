import { type Services, secondsFromNow } from "../../services.ts";
import { getRecords } from "../dynamodb/batch-get.ts";
import { dueAttributes, type Key, patientKey, patientPartition } from "../dynamodb/keys.ts";
import { reindexItems } from "../dynamodb/reindex.ts";
import { getRecord, openItem, type Position, putRecord, type Query, queryAll, queryOnce } from "../dynamodb/table.ts";
import { patientIdOf } from "../ids.ts";
import type { Patient } from "./patients.ts";
import { changeOrderOf, recordingsQuery, type StoredRecording, updateRecording } from "./recordings.ts";
import { getPackedRow } from "./worklist.ts";

/**
 * The `changes` index holds each patient's recordings by when they last changed, except those that an earlier release
 * stored. So a patient's first sync reads their whole history, and notes how far back the index can be trusted.
 */
interface Coverage {
  /** A change up to this place in the index may be missing from it. The sweep fills them in, and then clears this. */
  doubtedUpTo?: string;
  /** How far the sweep has got. */
  after?: Position;
  filled?: true;
  /** The sweep has yet to look for what an earlier release's functions stored as they were being replaced. */
  recheck?: true;
}

/** Inclusive bounds on `changeOrderOf`. */
export interface ChangeRange {
  between: readonly [string, string];
  descending: boolean;
}

export interface Changes {
  recordings: StoredRecording[];
  /** Set where there are more: every change is given as far as this place in the index. */
  reached?: string;
}

/** The first read of each patient's changes. Each further read is twice the last. */
const FIRST_READ = 8;

/** Far more than an index falls behind by. */
const SETTLING_SECONDS = 60;

/** Far longer than the functions of two releases run side by side in a deployment. */
const OVERLAP_SECONDS = 900;

const coverageKey = (patientId: string): Key => patientKey(patientId, "CHANGES");

export const historyQuery = (patientId: string): Query => ({
  partition: patientPartition(patientId),
  prefix: "RECORDING#",
});

function putCoverage(services: Services, patientId: string, coverage: Coverage, dueInSeconds?: number): Promise<void> {
  const dueAt = dueInSeconds === undefined ? undefined : secondsFromNow(services, dueInSeconds).toISOString();
  return putRecord(services, coverageKey(patientId), coverage, dueAttributes(patientId, dueAt));
}

const trustIndex = (services: Services, patientId: string): Promise<void> =>
  putCoverage(services, patientId, { recheck: true }, OVERLAP_SECONDS);

/** True of a patient who was enrolled with the index in place, unless a release without it has run since. */
async function isIndexedThroughout(services: Services, { id, changesIndexed }: Patient): Promise<boolean> {
  if (!changesIndexed) return false;
  const ends = [false, true].map((descending) => queryOnce(services, { ...recordingsQuery(id), descending, limit: 1 }));
  return (await Promise.all(ends)).every(({ items }) => items.every(({ changeOrder }) => changeOrder));
}

/** The patient's whole history if the index may lack a change from this place on, and otherwise nothing. */
async function readHistoryIfDoubted(services: Services, patient: Patient, from: string): Promise<StoredRecording[]> {
  const coverage = await getRecord<Coverage>(services, coverageKey(patient.id));
  if (coverage && (coverage.doubtedUpTo ?? "") < from) return [];
  const isIndexed = !coverage && (await isIndexedThroughout(services, patient));
  const history = isIndexed ? [] : await queryAll<StoredRecording>(services, historyQuery(patient.id));
  if (coverage) return history;
  const doubtedUpTo = history.map(changeOrderOf).sort().at(-1);
  await (doubtedUpTo ? putCoverage(services, patient.id, { doubtedUpTo }, 0) : trustIndex(services, patient.id));
  return history;
}

/** For the sweep: puts a patient's earlier recordings into the index, as far as time allows. */
export async function fillChangesIndex(services: Services, patientId: string, hasTime: () => boolean): Promise<void> {
  const coverage = await getRecord<Coverage>(services, coverageKey(patientId));
  if (!coverage?.doubtedUpTo && !coverage?.recheck) return;
  if (coverage.filled) return trustIndex(services, patientId);
  const { doubtedUpTo = "" } = coverage;
  let { after } = coverage;
  do {
    const { items, next } = await queryOnce(services, { ...historyQuery(patientId), after, limit: 100 });
    const missing = items.filter(({ changeOrder }) => !changeOrder).map(openItem<StoredRecording>);
    const doubted = missing.filter(({ data }) => changeOrderOf(data) <= doubtedUpTo);
    await reindexItems(services, doubted, (recording) => ({ changeOrder: changeOrderOf(recording) }));
    // Syncs have trusted the index for the rest, and may be past their place. So they count as changed now.
    for (const { data } of missing.filter((item) => !doubted.includes(item)))
      await updateRecording(services, data.id, (one) => one && { ...one, revisedAt: services.now().toISOString() });
    after = next;
  } while (after && hasTime());
  if (coverage.recheck && !after) return putCoverage(services, patientId, {});
  await putCoverage(services, patientId, { ...coverage, after, filled: after ? undefined : true }, SETTLING_SECONDS);
}

/** One patient's changes, as far as they have been read. */
interface Stream {
  patientId: string;
  places: string[];
  after?: Position;
  /** What was read from the table. */
  known: StoredRecording[];
}

async function readOn(services: Services, stream: Stream, range: ChangeRange): Promise<void> {
  const partition = patientPartition(stream.patientId);
  const limit = Math.max(FIRST_READ, stream.places.length);
  const { items, next } = await queryOnce(services, {
    index: "changes",
    partition,
    ...range,
    after: stream.after,
    limit,
  });
  stream.places.push(...items.map(({ changeOrder }) => String(changeOrder)));
  stream.after = next;
}

async function openStream(services: Services, patient: Patient, range: ChangeRange): Promise<Stream> {
  const [from, to] = range.between;
  const isInRange = (recording: StoredRecording): boolean =>
    changeOrderOf(recording) >= from && changeOrderOf(recording) <= to;
  const stream: Stream = { patientId: patient.id, places: [], known: [] };
  try {
    await readOn(services, stream, range);
  } catch (error) {
    // DynamoDB refuses a query while it builds the index, and a table that was restored may lack it.
    if (!/^(Validation|ResourceNotFound)Exception$/.test((error as Error).name)) throw error;
    return {
      ...stream,
      known: (await queryAll<StoredRecording>(services, historyQuery(patient.id))).filter(isInRange),
    };
  }
  // The patient's worklist row names the recordings that have changed too lately for an index to show it.
  const lagging = (await getPackedRow(services, patient.id))?.unindexed ?? [];
  const history = await readHistoryIfDoubted(services, patient, from);
  return {
    ...stream,
    known: (history.length > 0 ? history : await getRecordings(services, lagging)).filter(isInRange),
  };
}

function getRecordings(services: Services, ids: string[]): Promise<StoredRecording[]> {
  return getRecords(
    services,
    [...new Set(ids)].map((id) => patientKey(patientIdOf(id), "RECORDING", id)),
  );
}

/** The first `most` of these patients' recordings whose last change lies in the range, each as it stands now. */
export async function listChanges(
  services: Services,
  patients: Patient[],
  range: ChangeRange,
  most: number,
): Promise<Changes> {
  const inOrder = (places: string[]): string[] => (range.descending ? places.sort().reverse() : places.sort());
  const streams = await Promise.all(patients.map((patient) => openStream(services, patient, range)));
  const known = new Map(streams.flatMap((stream) => stream.known.map((one) => [changeOrderOf(one), one])));
  for (;;) {
    const places = inOrder([...new Set([...known.keys(), ...streams.flatMap((stream) => stream.places)])]);
    const taken = new Set(places.slice(0, most));
    // A stream whose last place is among those taken may hold more that belong there.
    const unfinished = streams.filter(({ after, places }) => after && taken.has(places[places.length - 1]));
    if (unfinished.length > 0) {
      await Promise.all(unfinished.map((stream) => readOn(services, stream, range)));
      continue;
    }
    const unread = [...taken].filter((place) => !known.has(place)).map((place) => place.split("#")[1]);
    const found = [
      ...[...taken].flatMap((place) => known.get(place) ?? []),
      ...(await getRecordings(services, unread)),
    ];
    // An index that lags can show a recording at its old place too.
    const recordings = [...new Map(found.map((one) => [one.id, one])).values()];
    return { recordings, reached: places.length > most ? places[most - 1] : undefined };
  }
}
