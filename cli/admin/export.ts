import { mkdir, readdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { ExportedItem, ExportedUpload } from "../../shared/backend/api/routes/clinic/patient-data.ts";
import type { AuditEntry } from "../../shared/backend/store/items/audit.ts";
import { messageOf } from "../../shared/core/error-text.ts";
import { type Connection, listAll } from "../client.ts";
import { showProgress } from "../output.ts";
import { apiPath, withQuery } from "./command.ts";

/** Few, because a page's links expire together and a file may be 64 MiB. */
const UPLOADS_A_PAGE = 10;

export interface ExportSummary {
  patientId: string;
  exportedAt: string;
  items: number;
  results: number;
  uploads: number;
  auditEntries: number;
}

/** Writes a file that only its owner can read, and never over another. */
async function save(folder: string, name: string, content: string | Uint8Array): Promise<void> {
  const path = join(folder, name);
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await writeFile(path, content, { mode: 0o600, flag: "wx" });
}

const toLines = (values: readonly unknown[]): string => values.map((value) => `${JSON.stringify(value)}\n`).join("");

/** An S3 version's id may hold any character. */
const toFileName = (...parts: (string | undefined)[]): string =>
  parts
    .filter(Boolean)
    .join("_")
    .replace(/[^\w-]/g, "_");

/** Unpacks a result's parts to a file. Parts that do not join, as after a crash while storing them, are given back. */
async function saveResult(folder: string, parts: ExportedItem[]): Promise<ExportedItem[]> {
  const ordered = parts.toSorted((a, b) => Number(a.key[2]) - Number(b.key[2]));
  let json: Buffer;
  try {
    json = gunzipSync(Buffer.concat(ordered.map(({ base64 = "" }) => Buffer.from(base64, "base64"))));
  } catch {
    return parts;
  }
  await save(folder, `results/${toFileName(...parts[0].key.slice(0, 2))}.json`, json);
  return [];
}

async function exportItems(
  connection: Connection,
  id: string,
  folder: string,
): Promise<{ items: number; results: number }> {
  const items: ExportedItem[] = [];
  let parts: ExportedItem[] = [];
  let results = 0;
  const finishResult = async (): Promise<void> => {
    if (parts.length === 0) return;
    const unjoined = await saveResult(folder, parts);
    if (unjoined.length === 0) results++;
    items.push(...unjoined);
    parts = [];
  };
  const resultOf = ({ key }: ExportedItem): string => key.slice(0, 2).join();
  for await (const item of listAll<ExportedItem>(connection, apiPath`/v1/patients/${id}/export?limit=1000`)) {
    showProgress(`Exporting item ${items.length + results + 1}`);
    if (parts.length > 0 && resultOf(parts[0]) !== resultOf(item)) await finishResult();
    (item.type === "RESULT" ? parts : items).push(item);
  }
  await finishResult();
  await save(folder, "items.jsonl", toLines(items));
  return { items: items.length, results };
}

async function download(url: string, { key, bytes }: Omit<ExportedUpload, "url">): Promise<Uint8Array> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(600_000) });
    if (!response.ok) throw new Error(`${response.status} ${response.statusText}`);
    const content = new Uint8Array(await response.arrayBuffer());
    if (content.length !== bytes) throw new Error(`it has ${content.length} bytes, not ${bytes}`);
    return content;
  } catch (cause) {
    throw new Error(`The export is incomplete, because ${key} could not be downloaded: ${messageOf(cause)}`, { cause });
  }
}

async function exportUploads(connection: Connection, id: string, folder: string): Promise<number> {
  const listed: (ExportedUpload & { file?: string })[] = [];
  const path = `${apiPath`/v1/patients/${id}/export/uploads`}?limit=${UPLOADS_A_PAGE}`;
  for await (const { url, ...version } of listAll<ExportedUpload>(connection, path)) {
    showProgress(`Downloading upload ${listed.length + 1}`);
    const file = url && `uploads/${toFileName(version.key.split("/").at(-1), version.versionId)}`;
    if (url && file) await save(folder, file, await download(url, version));
    listed.push({ ...version, file });
  }
  await save(folder, "uploads.jsonl", toLines(listed));
  return listed.filter(({ file }) => file).length;
}

/** Writes all that is held on a patient to a new or empty folder. `manifest.json` comes last, and marks it whole. */
export async function exportPatient(connection: Connection, id: string, folder: string): Promise<ExportSummary> {
  const present = await readdir(folder).catch((error) => (error.code === "ENOENT" ? [] : Promise.reject(error)));
  if (present.length > 0) throw new Error(`"${folder}" is not empty. Give --out a new folder`);
  const exportedAt = new Date().toISOString();
  try {
    const stored = await exportItems(connection, id, folder);
    const uploads = await exportUploads(connection, id, folder);
    const entries: AuditEntry[] = [];
    for await (const entry of listAll<AuditEntry>(connection, withQuery("/v1/audit", { patient: id, limit: "1000" })))
      entries.push(entry);
    await save(folder, "audit.jsonl", toLines(entries));
    const summary = { patientId: id, exportedAt, ...stored, uploads, auditEntries: entries.length };
    await save(folder, "manifest.json", toLines([summary]));
    return summary;
  } finally {
    showProgress();
  }
}
