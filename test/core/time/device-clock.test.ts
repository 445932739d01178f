import { expect, it } from "vitest";
import { chooseRecordingTime } from "../../../shared/core/time/device-clock.ts";

const receivedAt = "2026-06-10T12:00:00.000Z";
const TWO_DAYS = 172_800;

it.each([
  ["a slow clock", "2026-06-08T11:00:00Z", { clockSkewSeconds: -TWO_DAYS }, { time: "2026-06-10T11:00:00.000Z" }],
  ["a fast clock", "2026-06-12T11:00:00Z", { clockSkewSeconds: TWO_DAYS }, { time: "2026-06-10T11:00:00.000Z" }],
  [
    "a clock reset since",
    "2026-06-10T11:00:00Z",
    { clockSkewSeconds: -TWO_DAYS },
    { time: "2026-06-10T11:00:00.000Z" },
  ],
  [
    "a fast clock of unknown skew",
    "2026-06-12T11:00:00Z",
    {},
    { time: receivedAt, clock: "implausible", clockAhead: true },
  ],
  ["a clock never set", "2000-01-01T00:00:00Z", {}, { time: receivedAt, clock: "implausible" }],
  ["an old row of a log", "2021-01-01T00:00:00Z", { imported: true }, { time: "2021-01-01T00:00:00.000Z" }],
  ["a future row of a log", "2027-01-01T00:00:00Z", { imported: true }, { time: receivedAt, clock: "implausible" }],
  ["no clock", undefined, { clockSkewSeconds: TWO_DAYS }, { time: receivedAt, clock: "missing" }],
])("places a recording from %s", (_case, recordedAt, receipt, expected) => {
  expect(chooseRecordingTime(recordedAt, { receivedAt, ...receipt })).toEqual(expected);
});
