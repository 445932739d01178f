import { expect, it } from "vitest";
import { MOST_OVERRULINGS, overruleVerdict } from "../../../../shared/backend/pipeline/ingest/overrule.ts";
import { summarizeResult } from "../../../../shared/backend/store/items/ingest/summary.ts";
import { getRecording } from "../../../../shared/backend/store/items/recordings.ts";
import { NORMAL, useBackend } from "../../../support/backend/phone.ts";

const backend = useBackend();
const ITEM_BYTES = 400 * 1024;
const wide = (length, at) => `${at}`.padEnd(length, "語");
const list = (length, make) => Array.from({ length }, (_, at) => make(at));

const events = ["pause", "slow", "fast", "ventricular-run", "fibrillation"].flatMap((kind) =>
  list(4000, (at) => ({
    kind,
    start: 20.001 * at,
    end: 20.002 * at + 4,
    rate: 20 + at / 100,
    doubtedBy: at % 2 ? "acceleration" : undefined,
  })),
);
const busyDay = summarizeResult({
  beats: [],
  events,
  irregularSpans: events.map(({ start, end }) => ({ start, end })),
});

it("fits a recording in its item with every part at its largest", async () => {
  const { send } = await backend.admit();
  const texts = (from) => list(60, (at) => wide(900, from + at));
  const reported = { ...NORMAL, ...Object.fromEntries(texts(0).map((name) => [name, 1])) };
  const recordedAt = backend.minutesAgo(1).replace("Z", `${"0".repeat(500_000)}Z`);
  const { id } = await send(Buffer.from(JSON.stringify({ reported, symptoms: texts(100), recordedAt })), {
    reported,
    symptoms: texts(200),
  });
  for (let at = 0; at < MOST_OVERRULINGS; at++)
    await overruleVerdict(backend.services, id, { verdict: "unreliable", reason: wide(1000, at), by: "b".repeat(128) });
  const stored = await getRecording(backend.services, id);
  const columns = list(128, (at) => wide(100, at));
  expect(stored.overruled.earlier).toHaveLength(MOST_OVERRULINGS - 1);
  expect(Buffer.byteLength(JSON.stringify([stored, busyDay, columns]))).toBeLessThan(0.9 * ITEM_BYTES);
});
