import {
  DeleteObjectsCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  ListObjectVersionsCommand,
} from "@aws-sdk/client-s3";
import { getSignedUrl } from "@aws-sdk/s3-request-presigner";
import type { Services } from "../../services.ts";
import { patientUploadPrefix } from "./uploads.ts";

/** S3's limit on one listing, and on one deletion. */
const MOST_KEYS = 1000;

const DOWNLOAD_VALID_SECONDS = 900;

export interface UploadVersion {
  key: string;
  /** Absent where the store keeps no versions. */
  versionId?: string;
  latest: boolean;
  deleteMarker: boolean;
  bytes?: number;
  modifiedAt?: string;
}

/** Where a listing stopped. */
export interface VersionPosition {
  keyMarker?: string;
  versionMarker?: string;
  continuation?: string;
}

interface VersionPage {
  items: UploadVersion[];
  next?: VersionPosition;
}

interface Listed {
  Key?: string;
  VersionId?: string;
  IsLatest?: boolean;
  Size?: number;
  LastModified?: Date;
}

function toVersion(
  { Key = "", VersionId, IsLatest = true, Size, LastModified }: Listed,
  deleteMarker = false,
): UploadVersion {
  return {
    key: Key,
    versionId: VersionId,
    latest: IsLatest,
    deleteMarker,
    bytes: Size,
    modifiedAt: LastModified?.toISOString(),
  };
}

/** One page of every version and delete marker under a patient's prefix. */
export async function listUploadVersions(
  { s3, settings }: Services,
  patientId: string,
  { limit = MOST_KEYS, after = {} }: { limit?: number; after?: VersionPosition } = {},
): Promise<VersionPage> {
  const listing = { Bucket: settings.BUCKET_NAME, Prefix: patientUploadPrefix(patientId), MaxKeys: limit };
  if (!after.continuation) {
    const page = await s3.send(
      new ListObjectVersionsCommand({ ...listing, KeyMarker: after.keyMarker, VersionIdMarker: after.versionMarker }),
    );
    const items = [
      ...(page.Versions ?? []).map((version) => toVersion(version)),
      ...(page.DeleteMarkers ?? []).map((marker) => toVersion(marker, true)),
    ];
    const next =
      page.NextKeyMarker && page.IsTruncated
        ? { keyMarker: page.NextKeyMarker, versionMarker: page.NextVersionIdMarker }
        : undefined;
    if (items.length > 0 || next || after.keyMarker) return { items, next };
  }
  // The local engine keeps no versions and lists none, though it has objects. On S3 this finds nothing more.
  const page = await s3.send(new ListObjectsV2Command({ ...listing, ContinuationToken: after.continuation }));
  return {
    items: (page.Contents ?? []).map((object) => toVersion(object)),
    next: page.IsTruncated ? { continuation: page.NextContinuationToken } : undefined,
  };
}

/** Deletes up to a page of versions for good. Gives S3's code for each that it kept: it says so in a 200 answer. */
export async function deleteUploadVersions({ s3, settings }: Services, versions: UploadVersion[]): Promise<string[]> {
  if (versions.length === 0) return [];
  const Objects = versions.map(({ key, versionId }) => ({ Key: key, VersionId: versionId }));
  const { Errors = [] } = await s3.send(
    new DeleteObjectsCommand({ Bucket: settings.BUCKET_NAME, Delete: { Objects, Quiet: true } }),
  );
  return Errors.map(({ Code }) => Code ?? "Unknown");
}

export function signDownload({ s3, settings }: Services, { key, versionId }: UploadVersion): Promise<string> {
  const command = new GetObjectCommand({ Bucket: settings.BUCKET_NAME, Key: key, VersionId: versionId });
  return getSignedUrl(s3, command, { expiresIn: DOWNLOAD_VALID_SECONDS });
}
