import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, it } from "vitest";
import { LOG_LIMITS } from "../../../../shared/core/formats/csv/limits.ts";
import { readLog } from "../../../../shared/core/formats/logs/read.ts";
import { LIMITS } from "../../../../shared/core/recording/limits.ts";
import { zip } from "../../../support/forms.ts";
import {
  fhirPanel,
  HEALTH_START,
  healthPressures,
  healthRecord,
  outline,
  read,
  toBundle,
  toHealthExport,
} from "./support.ts";

const STATED = { ...LOG_LIMITS };
afterEach(() => Object.assign(LOG_LIMITS, STATED));

const sheet = (count, row = "2026-05-21,130,80\n") => `Date,Sys,Dia\n${row.repeat(count)}`;

describe("a log's limits", () => {
  it("let Apple Health's export be larger than any other file", async () => {
    const filler = Buffer.from(healthRecord("StepCount", 9, { more: `device="${"x".repeat(2000)}"` }).repeat(500));
    async function* writeExport() {
      yield Buffer.from(HEALTH_START);
      for (let size = 0; size <= LIMITS.unpackedBytes; size += filler.length) yield filler;
      yield Buffer.from(`${healthPressures(184, 102)}</HealthData>`);
    }
    expect((await readLog(writeExport())).readings.map(outline)).toEqual(["2026-05-21 19:30 184/102"]);
  });

  it("stop reading any other stream at the stored size, and close it", async () => {
    const piece = Buffer.from(sheet(50_000));
    let [given, isClosed] = [0, false];
    async function* writeForever() {
      try {
        for (; ; given += piece.length) yield piece;
      } finally {
        isClosed = true;
      }
    }
    await expect(readLog(writeForever())).rejects.toThrow(/over the limit of 64 MiB/);
    expect([given <= LIMITS.storedBytes, isClosed]).toEqual([true, true]);
  });

  const padded = (bytes) => toHealthExport(healthPressures(184, 102), "<a/>".repeat(bytes / 4));
  const days = (count) => Array.from({ length: count }, (_, at) => `2026-05-${10 + at} 08:00:00 +0000`);

  it.each([
    ["readings", 3, sheet],
    ["readings", 3, (count) => toBundle(...new Array(count).fill(fhirPanel(130, 80)))],
    [
      "readings",
      4,
      (count) => toHealthExport(...days(count).map((time) => healthRecord("BloodPressureSystolic", 130, { time }))),
    ],
    ["problems", 3, (count) => sheet(1) + "2026-05-22,high,80\n".repeat(count)],
    ["headerLines", 150, (count) => `${"title\n".repeat(count - 1)}${sheet(1)}`, /no row with a date/],
    ["streamedBytes", 9999, (count) => gzipSync(padded(count > 9999 ? 10_000 : 9000))],
    ["streamedBytes", 9999, (count) => zip({ "a.gpx": "a".repeat(count), "export.xml": padded(0) })],
    [
      "xmlTagBytes",
      999,
      (count) => toHealthExport(healthPressures(184, 102), `<a ${"b".repeat(count - 3)}`).subarray(0, -14),
    ],
  ])("hold %s to the stated number, here lowered to %d", async (limit, value, write, message = /over|more than/i) => {
    LOG_LIMITS[limit] = value;
    expect((await read(write(value))).readings).not.toEqual([]);
    await expect(read(write(value + 1))).rejects.toThrow(message);
  });
});
