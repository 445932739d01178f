import type { Fingerprint } from "../../../../core/recording/copies.ts";
import { isoTime, MINUTE_MS } from "../../../../core/time/days.ts";
import type { Services } from "../../../services.ts";
import { type Key, patientKey } from "../../dynamodb/keys.ts";
import { getRecord, queryAll, updateRecord } from "../../dynamodb/table.ts";
import { patientIdOf } from "../../ids.ts";

/** Set by hand: it keeps an item small even where a stopped clock puts every reading in one minute. */
const MOST_FINGERPRINTS = 100;

const toMinute = (time: number): string => isoTime(time).slice(0, 16);

export const minuteKey = (patientId: string, time: number): Key => patientKey(patientId, "MINUTE", toMinute(time));

export const waveformKey = (id: string, digest: string): Key => patientKey(patientIdOf(id), "WAVEFORM", digest);

/**
 * Adds a fingerprint to the list under a key, and gives those that came before it. One conditional write fixes the
 * order, so of any number of concurrent copies exactly one is the first. Safe to repeat.
 */
export async function addFingerprint(services: Services, key: Key, fingerprint: Fingerprint): Promise<Fingerprint[]> {
  const isOwn = ({ id }: Fingerprint): boolean => id === fingerprint.id;
  const list = await updateRecord<Fingerprint[]>(services, key, (current = []) =>
    current.some(isOwn) ? undefined : [...current.slice(1 - MOST_FINGERPRINTS), fingerprint],
  );
  return list?.slice(0, list.findIndex(isOwn)) ?? [];
}

export async function getFingerprints(services: Services, key: Key): Promise<Fingerprint[]> {
  return (await getRecord<Fingerprint[]>(services, key)) ?? [];
}

/** The fingerprints within some minutes of a time, read consistently. */
export async function findFingerprintsNear(
  services: Services,
  patientId: string,
  time: number,
  minutes: number,
): Promise<Fingerprint[]> {
  const [from, to] = [-minutes, minutes].map((shift) => minuteKey(patientId, time + shift * MINUTE_MS));
  return (await queryAll<Fingerprint[]>(services, { partition: from.pk, between: [from.sk, to.sk] })).flat();
}

/**
 * How many times a reading with no time was measured before. Nothing in it tells a retry from an equal reading on
 * another day, so it is a retry only within `retryMinutes` of the first request with that content.
 */
export async function countEarlierOccurrences(
  services: Services,
  patientId: string,
  sha256: string,
  retryMinutes: number,
): Promise<number> {
  const now = services.now().getTime();
  const key = patientKey(patientId, "UNDATED", sha256);
  const record = await updateRecord<{ earlier: number; firstSentAt: number }>(services, key, (current) =>
    current && now - current.firstSentAt <= retryMinutes * MINUTE_MS
      ? undefined
      : { earlier: current ? current.earlier + 1 : 0, firstSentAt: now },
  );
  return record?.earlier ?? 0;
}
