import { randomUUID } from "node:crypto";
import { putRecords } from "../../../shared/backend/store/dynamodb/batch.ts";
import { patientKey } from "../../../shared/backend/store/dynamodb/keys.ts";
import { deriveId } from "../../../shared/backend/store/ids.ts";

/** Calls a route and gives its answer whatever the status. `who` is `{url, token}`. */
export async function ask({ url, token }, method, path, body, headers = {}) {
  const response = await fetch(`${url}${path}`, {
    method,
    headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
    body: JSON.stringify(body),
  });
  const text = await response.text();
  const type = response.headers.get("content-type");
  return { status: response.status, type, text, body: type?.includes("json") ? JSON.parse(text) : undefined };
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** A judged recording as it is stored. `fields` go into its summary, and `stored` beside it. */
export function storedRecording(patientId, time, fields = {}, stored = {}) {
  return {
    id: deriveId(patientId, randomUUID()),
    patientId,
    deviceId: deriveId(patientId, "device"),
    sha256: "0".repeat(64),
    bytes: 1,
    hints: {},
    status: "judged",
    receivedAt: new Date(time).toISOString(),
    judgedAt: new Date(time).toISOString(),
    time: new Date(time).toISOString(),
    revision: 1,
    summary: {
      kind: "blood-pressure",
      verdict: "reliable",
      score: 1,
      reasons: [],
      rhythm: "regular",
      measurements: { systolic: 120, diastolic: 80, pulse: 60 },
      analysisVersion: 1,
      beatCount: 40,
      artifactBeatCount: 0,
      ...fields,
    },
    ...stored,
  };
}

export const discardedFor = (code, fields = {}) => ({
  verdict: "unreliable",
  reasons: [{ code, message: `Because of ${code}.`, advice: `Avoid ${code}.` }],
  ...fields,
});

/** Stores recordings directly, as they were before the `changes` index, and in batches, which is far faster than uploading years of them. */
export function seedRecordings(services, recordings) {
  return putRecords(
    services,
    recordings.map((data) => ({
      ...patientKey(data.patientId, "RECORDING", data.id),
      listKey: `RECORDINGS#${data.patientId}`,
      listOrder: `${data.time}#${data.id}`,
      data,
    })),
  );
}

/** Routes a client's commands through `around(name, input, send)`, until the function that it gives is called. */
export function intercept(client, around) {
  const { send } = client;
  client.send = (command, ...rest) =>
    around(command.constructor.name, command.input, () => send.call(client, command, ...rest));
  return () => {
    client.send = send;
  };
}
