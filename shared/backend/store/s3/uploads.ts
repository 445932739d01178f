import { GetObjectCommand, HeadObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import { getSignedUrl } from "@aws-sdk/s3-request-presigner";
import * as z from "zod";
import { type Services, secondsFromNow } from "../../services.ts";
import { UPLOAD_PREFIX } from "../../wiring.ts";
import { isDerivedId, patientIdOf } from "../ids.ts";

export const UPLOAD_VALID_SECONDS = 900;

export const uploadTicketSchema = z.object({
  method: z.literal("PUT"),
  url: z.string(),
  /** To be sent as they are: the signature covers them. */
  headers: z.record(z.string(), z.string()),
  expiresAt: z.string(),
});

export type UploadTicket = z.infer<typeof uploadTicketSchema>;

export function patientUploadPrefix(patientId: string): string {
  return `${UPLOAD_PREFIX}${patientId}/`;
}

export function uploadKey(recordingId: string): string {
  return `${patientUploadPrefix(patientIdOf(recordingId))}${recordingId}`;
}

export function recordingIdOfKey(key: string): string | undefined {
  const id = key.slice(key.lastIndexOf("/") + 1);
  return isDerivedId(id) && uploadKey(id) === key ? id : undefined;
}

/** Signs the length and the checksum too, so S3 takes exactly the announced bytes and a ticket cannot alter an upload. */
export async function signUpload(
  services: Services,
  { id, sha256, bytes }: { id: string; sha256: string; bytes: number },
): Promise<UploadTicket> {
  const checksum = Buffer.from(sha256, "hex").toString("base64");
  const command = new PutObjectCommand({
    Bucket: services.settings.BUCKET_NAME,
    Key: uploadKey(id),
    ContentLength: bytes,
    ChecksumSHA256: checksum,
  });
  const url = await getSignedUrl(services.s3, command, {
    expiresIn: UPLOAD_VALID_SECONDS,
    unhoistableHeaders: new Set(["x-amz-checksum-sha256"]),
  });
  return {
    method: "PUT",
    url,
    headers: { "content-type": "application/octet-stream", "x-amz-checksum-sha256": checksum },
    expiresAt: secondsFromNow(services, UPLOAD_VALID_SECONDS).toISOString(),
  };
}

/** Stores a file that came in a request. S3's event then offers it for analysis, as it does any upload. */
export async function putUpload({ s3, settings }: Services, id: string, bytes: Uint8Array): Promise<void> {
  await s3.send(new PutObjectCommand({ Bucket: settings.BUCKET_NAME, Key: uploadKey(id), Body: bytes }));
}

/** The upload, or undefined where none has arrived. Reads one byte past the announced size, and no further. */
export async function getUpload(
  services: Services,
  { id, bytes }: { id: string; bytes: number },
): Promise<Uint8Array | undefined> {
  try {
    const { Body } = await services.s3.send(
      new GetObjectCommand({ Bucket: services.settings.BUCKET_NAME, Key: uploadKey(id), Range: `bytes=0-${bytes}` }),
    );
    return await Body?.transformToByteArray();
  } catch (error) {
    if (error instanceof Error && error.name === "NoSuchKey") return undefined;
    // No range of an empty object can be satisfied.
    if (error instanceof Error && error.name === "InvalidRange") return new Uint8Array(0);
    throw error;
  }
}

export async function hasUpload({ s3, settings }: Services, id: string): Promise<boolean> {
  try {
    await s3.send(new HeadObjectCommand({ Bucket: settings.BUCKET_NAME, Key: uploadKey(id) }));
    return true;
  } catch (error) {
    if (error instanceof Error && error.name === "NotFound") return false;
    throw error;
  }
}
