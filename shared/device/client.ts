import { DAY_MS } from "../core/time/local-time.ts";
import { toBase64 } from "./base64.ts";
import { deliverEntry } from "./deliver.ts";
import { adviseOnEntry, ENTRY_KEYS, type Entry, makeEntry, makeReadingEntry, toOutcome } from "./entry.ts";
import { ApiError, type Call, callApi } from "./http.ts";
import { Shelf } from "./shelf.ts";
import type { Store } from "./stores.ts";
import type { DeviceInfo, FileHints, Outcome, Reading, SentRecording } from "./types.ts";

/** Set by hand. The wait doubles from the first to the longest, which is short enough for a danger. */
const RETRY_MS = { first: 2000, longest: 60_000 };

/** How long an outcome can still be listed once it is settled. */
const KEPT_MS = 7 * DAY_MS;

export interface DeviceOptions {
  url: string;
  token: string;
  store: Store;
  /** Called whenever an outcome, the limits or `connection` may have changed. */
  onChange?(): void;
}

/** Undefined for anything but a device token. */
export function patientIdOfToken(token: string): string | undefined {
  return /^sbd_([0-9a-f]{20})-[0-9a-f]{24}_[0-9a-f]{64}$/.exec(token)?.[1];
}

/**
 * A device's side of Steadybeat. Whatever it is given is stored first, and then sent until it has arrived.
 * The queue is the patient's, so a new token takes it over, and another patient's token never does.
 */
export class DeviceClient {
  /** How the last request went. `revoked` also stands for a discharged patient. */
  connection: "unknown" | "online" | "offline" | "revoked" = "unknown";
  private readonly options: DeviceOptions;
  private readonly shelf: Shelf;
  private readonly underWay = new Map<string, Promise<void>>();
  private readonly held = new Set<string>();
  private retryMs = RETRY_MS.first;
  private throttledUntil = 0;
  private timer?: ReturnType<typeof setTimeout>;
  private closed = false;

  constructor(options: DeviceOptions) {
    const patientId = patientIdOfToken(options.token);
    if (!patientId) throw new TypeError("The token is not a whole device token, which begins with sbd_.");
    this.options = options;
    this.shelf = new Shelf(options.store, patientId);
  }

  /** Sends what is waiting, and fetches the patient's limits. Call it at the start, and when the network returns. */
  async sync(): Promise<void> {
    await this.flush();
    const info = await this.call<DeviceInfo>("GET", "/v1/device").catch(() => undefined);
    if (info) await this.shelf.set("info", info);
    this.options.onChange?.();
  }

  /** The limits and texts that `sync` last fetched. Until there are any, there is no advice offline. */
  info(): Promise<DeviceInfo | undefined> {
    return this.shelf.get("info");
  }

  /** Stores a reading, and tries once to send it. With no network it resolves all the same, as `waiting`. */
  async sendReading(reading: Reading): Promise<Outcome> {
    return this.send(await this.queueReading(reading));
  }

  /** As `sendReading`, for a file in any format that Steadybeat reads. */
  async sendFile(bytes: Uint8Array, hints: FileHints = {}): Promise<Outcome> {
    return this.send(await this.queueFile(bytes, hints));
  }

  /**
   * Only stores a reading, for a screen that shows its advice before the network has answered. With `hold`, this client
   * sends it only after `release`, so that the patient can still correct it. After a restart, nothing is held.
   */
  async queueReading(reading: Reading, { hold = false } = {}): Promise<Outcome> {
    const entry = makeReadingEntry(reading, (await this.info())?.timeZone);
    if (hold) this.held.add(entry.key);
    return this.enqueue(entry);
  }

  async queueFile(bytes: Uint8Array, hints: FileHints = {}): Promise<Outcome> {
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>));
    const sha256 = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
    const entry = { ...makeEntry(hints), file: { sha256, bytes: bytes.length } };
    await this.shelf.set(`file-${entry.key}`, toBase64(bytes));
    return this.enqueue(entry);
  }

  release(key: string): void {
    this.held.delete(key);
  }

  /** Takes something out of the queue. What has been sent stays sent. */
  async remove(key: string): Promise<void> {
    await this.shelf.set(key, undefined);
    await this.shelf.set(`file-${key}`, undefined);
    this.release(key);
  }

  /** Everything that is waiting, and what was settled in the last week, oldest first. */
  async outcomes(): Promise<Outcome[]> {
    const info = await this.info();
    return (await this.shelf.list<Entry>(ENTRY_KEYS)).map((entry) => this.describe(entry, info));
  }

  /** Tries once to send all that is waiting, dangers first. While any is left, it is tried again with a growing delay. */
  async flush(): Promise<void> {
    const [info, waiting] = [await this.info(), await this.listWaiting()];
    const dangers = waiting.filter((entry) => adviseOnEntry(entry, info).adviceCode);
    // An upload can take minutes, so files go after readings that are as pressing.
    const rank = (entry: Entry): number => (dangers.includes(entry) ? 0 : 2) + (entry.file ? 1 : 0);
    for (const entry of waiting.sort((one, other) => rank(one) - rank(other))) {
      // The backend refuses no danger for being over the device's allowance.
      if (!dangers.includes(entry) && Date.now() < this.throttledUntil) break;
      await this.deliver(entry.key);
      if (this.connection === "offline" || this.connection === "revoked") break;
    }
    await this.planRetry();
  }

  /** What this device has sent, newest first. Offline, it is the last list that was fetched. */
  async recordings(limit = 50): Promise<SentRecording[]> {
    const path = `/v1/device/recordings?limit=${limit}`;
    const page = await this.call<{ items: SentRecording[] }>("GET", path).catch(() => undefined);
    if (page) await this.shelf.set("recordings", page.items);
    return page?.items ?? (await this.shelf.get<SentRecording[]>("recordings")) ?? [];
  }

  /** Changes to a new token, which the store keeps: the client can still be started with the one that it was given. */
  async renewToken(): Promise<string> {
    const { token } = await this.call<{ token: string }>("POST", "/v1/device/token");
    // It is used only once it is safely stored, since its first use ends the old one.
    await this.shelf.setOrThrow("renewal", { given: this.options.token, token });
    await this.sync();
    return token;
  }

  /** Ends the retries. What is waiting stays in the store. */
  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private async findToken(): Promise<string> {
    const renewal = await this.shelf.get<{ given: string; token: string }>("renewal");
    return renewal?.given === this.options.token ? renewal.token : this.options.token;
  }

  private readonly call: Call = async <T>(...request: Parameters<Call>): Promise<T> => {
    const token = await this.findToken();
    try {
      const answer = await callApi<T>(this.options.url, token, ...request);
      this.connection = "online";
      return answer;
    } catch (error) {
      const { status, retryAfterSeconds } = error instanceof ApiError ? error : { status: 0, retryAfterSeconds: 0 };
      // A renewal may have ended the token while this request was on its way.
      if (status === 401 && token !== (await this.findToken())) return this.call(...request);
      this.connection = status === 401 ? "revoked" : status ? "online" : "offline";
      if (status === 429) this.throttledUntil = Date.now() + Math.max(1000 * retryAfterSeconds, RETRY_MS.first);
      throw error;
    }
  };

  private describe(entry: Entry, info: DeviceInfo | undefined): Outcome {
    return toOutcome(entry, info, this.shelf.isStored(entry.key) && this.shelf.isStored(`file-${entry.key}`));
  }

  private async save(entry: Entry): Promise<void> {
    await this.shelf.set(entry.key, entry);
    if (entry.settledAt && entry.file) await this.shelf.set(`file-${entry.key}`, undefined);
    this.options.onChange?.();
  }

  private async enqueue(entry: Entry): Promise<Outcome> {
    await this.save(entry);
    return this.describe(entry, await this.info());
  }

  private async send(queued: Outcome): Promise<Outcome> {
    if (queued.adviceCode) {
      // A danger waits behind nothing, not even an earlier danger's slow upload.
      await this.deliver(queued.key);
      await this.planRetry();
    } else await this.flush();
    const entry = await this.shelf.get<Entry>(queued.key);
    return entry ? this.describe(entry, await this.info()) : queued;
  }

  /** One try. Whoever asks for the same entry meanwhile shares it. */
  private deliver(key: string): Promise<void> {
    const tryOnce = async (): Promise<void> => {
      const entry = await this.shelf.get<Entry>(key);
      if (!entry || entry.settledAt) return;
      const readFile = (): Promise<string | undefined> => this.shelf.get(`file-${key}`);
      await deliverEntry({ call: this.call, readFile, save: (progress) => this.save(progress) }, entry).then(
        (delivered) => this.save(delivered),
        () => this.options.onChange?.(),
      );
    };
    const attempt = this.underWay.get(key) ?? tryOnce().finally(() => this.underWay.delete(key));
    this.underWay.set(key, attempt);
    return attempt;
  }

  /** It also forgets what was settled long ago. */
  private async listWaiting(): Promise<Entry[]> {
    const entries = await this.shelf.list<Entry>(ENTRY_KEYS);
    for (const { key, settledAt } of entries)
      if (settledAt && Date.now() - Date.parse(settledAt) > KEPT_MS) await this.remove(key);
    return entries.filter(({ key, settledAt }) => !settledAt && !this.held.has(key));
  }

  private async planRetry(): Promise<void> {
    const isDone = (await this.listWaiting()).length === 0;
    clearTimeout(this.timer);
    if (isDone) this.retryMs = RETRY_MS.first;
    if (isDone || this.closed || this.connection === "revoked") return;
    // Spread out, so that devices that lost the network together do not all return at once.
    this.timer = setTimeout(() => this.flush(), this.retryMs * (1 - Math.random() / 2));
    // In Node, a wait does not keep the program running.
    (this.timer as { unref?(): void }).unref?.();
    this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.longest);
  }
}
