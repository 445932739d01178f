import { fromBase64 } from "./base64.ts";
import { type Entry, findSentAt } from "./entry.ts";
import { ApiError, type Call } from "./http.ts";
import type { Receipt } from "./types.ts";

/** Most verdicts are in within these waits. A slower one is asked for at the next retry. */
const POLL_DELAYS_MS = [200, 400, 800, 1600, 3200];

/** As long as the ticket lasts. */
const UPLOAD_TIMEOUT_MS = 15 * 60_000;

/** The request itself is at fault, so sending it again cannot help. */
const REFUSALS = [400, 413, 415, 422];

interface Ticket extends Receipt {
  upload?: { method: string; url: string; headers: Record<string, string> };
}

export interface Courier {
  call: Call;
  /** The entry's file, in base64. */
  readFile(): Promise<string | undefined>;
  /** Keeps what has been done so far, for the next try. */
  save(entry: Entry): Promise<void>;
}

const isRefusal = (error: unknown): error is ApiError => error instanceof ApiError && REFUSALS.includes(error.status);

async function awaitVerdict({ call }: Courier, id: string): Promise<Receipt> {
  for (let tries = 0; ; tries++) {
    const answer = await call<Receipt>("GET", `/v1/recordings/${id}`);
    const { status, cause, verdict, reasons, reading, excluded, advice, adviceCode, retake } = answer;
    // A chest recording's whole result is too large to keep.
    if (status !== "pending" || tries === POLL_DELAYS_MS.length)
      return { id, status, cause, verdict, reasons, reading, excluded, advice, adviceCode, retake };
    await new Promise((resolve) => setTimeout(resolve, POLL_DELAYS_MS[tries]));
  }
}

async function postReading({ call }: Courier, entry: Entry): Promise<Entry> {
  const { reported, symptoms, recordedAt } = entry.body;
  const body = entry.file ? { reported, symptoms, recordedAt } : entry.body;
  return { ...entry, receipt: await call("POST", "/v1/readings", { ...body, sentAt: findSentAt(entry) }) };
}

/** Announces the file, uploads it unless it has arrived before, and waits for its verdict. */
async function uploadFile(courier: Courier, entry: Entry, file: NonNullable<Entry["file"]>): Promise<Entry> {
  if (file.uploaded && entry.receipt) {
    const receipt = await awaitVerdict(courier, entry.receipt.id);
    // It may have been rejected for never arriving. Announcing it again then gives a fresh ticket.
    if (receipt.status !== "rejected") return { ...entry, receipt };
  }
  const announcement = { sha256: file.sha256, bytes: file.bytes, hints: entry.body, sentAt: findSentAt(entry) };
  const { upload, ...receipt } = await courier.call<Ticket>("POST", "/v1/recordings", announcement);
  if (upload) {
    await courier.save({ ...entry, receipt, file: { ...file, uploaded: false } });
    const base64 = await courier.readFile();
    if (!base64) throw new Error("The file cannot be read from the store.");
    const { method, url, headers } = upload;
    const signal = AbortSignal.timeout(UPLOAD_TIMEOUT_MS);
    const response = await fetch(url, { method, headers, body: fromBase64(base64), signal });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`The upload failed with status ${response.status}.`);
  }
  const uploaded = { ...entry, receipt, file: { ...file, uploaded: true } };
  await courier.save(uploaded);
  return { ...uploaded, receipt: await awaitVerdict(courier, receipt.id) };
}

/** One try, which is safe to repeat. It throws on a fault that may pass. */
export async function deliverEntry(courier: Courier, entry: Entry): Promise<Entry> {
  const settledAt = new Date().toISOString();
  try {
    if (!entry.file) return { ...(await postReading(courier, entry)), settledAt };
    const sent = await uploadFile(courier, entry, entry.file);
    return sent.receipt?.status === "pending" ? sent : { ...sent, settledAt };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const refused = { ...entry, refusal: { ...error.guidance, problem: error.message }, settledAt };
    if (!entry.file || !(entry.reported ?? entry.body.symptoms)) return refused;
    // A faulty hint must not cost the numbers that came with the file.
    return postReading(courier, refused).catch((again) => (isRefusal(again) ? refused : Promise.reject(again)));
  }
}
