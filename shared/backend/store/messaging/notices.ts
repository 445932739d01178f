import { randomUUID } from "node:crypto";
import { DAY_MS } from "../../../core/time/local-time.ts";
import type { Services } from "../../services.ts";
import { deleteRecords } from "../dynamodb/batch.ts";
import { dueAttributes, expiryAttribute, type Key } from "../dynamodb/keys.ts";
import { getRecord, putRecord, queryAll, updateRecord } from "../dynamodb/table.ts";
import type { Notification } from "./topic.ts";

/** Each kind's part of the sort key, which is the order in which they are sent. */
const RANKS = { danger: "0", reminder: "0r", test: "1", routine: "2" } as const;

/** One thing that one email address or phone has yet to be told. It is before the sweep from `dueAt` until it is sent. */
export interface Notice extends Notification {
  kind: keyof typeof RANKS;
  /** When it was left, and the ids of all the active subscriptions that were to hear it. Earlier releases kept neither. */
  at?: string;
  audience?: string[];
  /** Sending it has failed, and the team has been shown that. It waits until `dueAt`. */
  failed?: true;
  dueAt: string;
  sk: string;
}

/** An address's rate limiter. */
export interface Pace {
  /** When the address will have its whole burst again, in ms since the epoch. */
  restedAt: number;
  /** Who is sending now. */
  lease?: { token: string; until: number };
  /** When a message that had to wait may go. */
  dueAt?: string;
}

/** Which alerts one message was about, so that a failed delivery can be put on each. */
export interface Dispatch {
  subscriptionId: string;
  alerts: { id: string; severity: string }[];
}

/** Keeps a dispatch far below DynamoDB's 400 KB. The rest go in the next message. */
const MOST_NOTICES_READ = 2000;

/** Outlasts SNS's retries of an email or a text, and the wait of a dead letter. */
const DISPATCH_KEPT_MS = 14 * DAY_MS;

const PREFIX = "NOTICES#";

const partitionOf = (subscriptionId: string): string => `${PREFIX}${subscriptionId}`;
const dispatchKey = (id: string): Key => ({ pk: `DISPATCH#${id}`, sk: "DISPATCH" });

/** The subscription that a due item belongs to, if it is a notice or a pace. */
export function subscriptionIdOfKey({ pk }: Key): string | undefined {
  return pk.startsWith(PREFIX) ? pk.slice(PREFIX.length) : undefined;
}

export function putNotice(services: Services, subscriptionId: string, notice: Omit<Notice, "sk">): Promise<void> {
  const sk = ["NOTICE", RANKS[notice.kind], notice.dueAt, randomUUID()].join("#");
  const key = { pk: partitionOf(subscriptionId), sk };
  return putRecord(services, key, { ...notice, sk }, dueAttributes(subscriptionId, notice.dueAt));
}

/** By kind, then oldest first. */
export function listNotices(services: Services, subscriptionId: string): Promise<Notice[]> {
  return queryAll(services, { partition: partitionOf(subscriptionId), prefix: "NOTICE#", limit: MOST_NOTICES_READ });
}

export function deleteNotices(services: Services, subscriptionId: string, notices: Notice[]): Promise<void> {
  return deleteRecords(
    services,
    notices.map(({ sk }) => ({ pk: partitionOf(subscriptionId), sk })),
  );
}

export function updatePace(
  services: Services,
  subscriptionId: string,
  change: (current: Pace) => Pace | undefined,
): Promise<Pace | undefined> {
  return updateRecord<Pace>(
    services,
    { pk: partitionOf(subscriptionId), sk: "PACE" },
    (current = { restedAt: 0 }) => change(current),
    ({ dueAt }) => dueAttributes(subscriptionId, dueAt),
  );
}

/** Gives the dispatch's id. */
export async function putDispatch(services: Services, dispatch: Dispatch): Promise<string> {
  const id = randomUUID();
  const expiry = new Date(services.now().getTime() + DISPATCH_KEPT_MS);
  await putRecord(services, dispatchKey(id), dispatch, expiryAttribute(expiry));
  return id;
}

export function getDispatch(services: Services, id: string): Promise<Dispatch | undefined> {
  return getRecord(services, dispatchKey(id));
}
