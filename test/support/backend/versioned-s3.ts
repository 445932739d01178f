import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { closeServer, listenOnLoopback } from "../../../infra/local/listen.ts";
import { createClients } from "../../../shared/backend/store/clients.ts";

const tag = (name, ...content) => `<${name}>${content.join("")}</${name}>`;

/**
 * The part of a versioned bucket that export and erasure use, on loopback: fauxqs keeps no versions.
 * As on S3, a deletion that names no version adds a delete marker, and one that fails is reported in a 200 answer.
 */
export async function startVersionedS3({ pageSize = 1000 } = {}) {
  let count = 0;
  const bucket = {
    /** By key, and newest first within one. A delete marker has no body. */
    versions: [],
    locked: new Set(),
    put(key, body) {
      const id = `v+${String(1e6 - count++)}/x`;
      bucket.versions.push({ key, id, body });
      bucket.versions.sort((a, b) => (`${a.key} ${a.id}` < `${b.key} ${b.id}` ? -1 : 1));
      return id;
    },
  };
  const isLatest = (version) => bucket.versions.find(({ key }) => key === version.key) === version;

  function list(query) {
    const under = bucket.versions.filter(({ key }) => key.startsWith(query.get("prefix")));
    if (!query.has("versions")) {
      const current = under.filter((version) => version.body && isLatest(version));
      return tag("ListBucketResult", ...current.map(({ key }) => tag("Contents", tag("Key", key))));
    }
    const marker = query.has("key-marker") ? `${query.get("key-marker")} ${query.get("version-id-marker") ?? "~"}` : "";
    const left = under.filter(({ key, id }) => `${key} ${id}` > marker);
    const page = left.slice(0, Math.min(pageSize, Number(query.get("max-keys"))));
    const last = left.length > page.length && page.at(-1);
    const describe = (version) =>
      tag(
        version.body ? "Version" : "DeleteMarker",
        tag("Key", version.key),
        tag("VersionId", version.id),
        tag("IsLatest", isLatest(version)),
        version.body ? tag("Size", version.body.length) : "",
      );
    const markers = last ? tag("NextKeyMarker", last.key) + tag("NextVersionIdMarker", last.id) : "";
    return tag("ListVersionsResult", tag("IsTruncated", Boolean(last)), markers, ...page.map(describe));
  }

  function remove(xml) {
    const errors = [];
    for (const [, key, id] of xml.matchAll(/<Key>(.*?)<\/Key>(?:<VersionId>(.*?)<\/VersionId>)?/g)) {
      if (!id) bucket.put(key);
      else if (bucket.locked.has(id)) errors.push(tag("Error", tag("Key", key), tag("Code", "AccessDenied")));
      else bucket.versions = bucket.versions.filter((version) => version.id !== id);
    }
    return tag("DeleteResult", ...errors);
  }

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    const key = pathname.split("/").slice(2).join("/");
    if (request.method === "POST") return response.end(remove(await text(request)));
    if (!key) return response.end(list(searchParams));
    const wanted = searchParams.get("versionId");
    const body = bucket.versions.find((one) => one.key === key && (!wanted || one.id === wanted))?.body;
    return response.writeHead(body ? 200 : 404).end(body);
  });
  const url = await listenOnLoopback(server);
  const { s3 } = createClients({ dynamo: url, messaging: url });
  return Object.assign(bucket, {
    s3,
    async stop() {
      s3.destroy();
      await closeServer(server);
    },
  });
}
