import { expect, it } from "vitest";
import { localTimeOf, mondayOf, startOfLocalDay } from "../../../shared/core/time/local-time.ts";

it.each([
  ["2026-12-01", "Australia/Sydney", "2026-11-30T13:00:00.000Z"],
  ["2026-12-01", "Pacific/Kiritimati", "2026-11-30T10:00:00.000Z"],
  ["2026-12-01", "Pacific/Pago_Pago", "2026-12-01T11:00:00.000Z"],
  ["2026-12-01", "Asia/Kathmandu", "2026-11-30T18:15:00.000Z"],
  ["2026-03-09", "America/New_York", "2026-03-09T04:00:00.000Z"],
  // This day had no midnight: the clocks went from 23:59 to 01:00.
  ["2018-11-04", "America/Sao_Paulo", "2018-11-04T03:00:00.000Z"],
])("starts %s in %s at %s", (date, timeZone, start) => {
  expect(new Date(startOfLocalDay(date, timeZone)).toISOString()).toBe(start);
});

it("calls midnight hour 0", () => {
  expect(localTimeOf(Date.parse("2026-11-30T13:30:00Z"), "Australia/Sydney")).toEqual({ date: "2026-12-01", hour: 0 });
});

it("starts weeks on Monday", () => {
  expect(["2026-12-28", "2027-01-03", "2027-01-04"].map(mondayOf)).toEqual(["2026-12-28", "2026-12-28", "2027-01-04"]);
});
