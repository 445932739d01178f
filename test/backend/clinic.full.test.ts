import { expect, it } from "vitest";
import { runClinic } from "../support/triage/clinic.ts";

it("tells a clinic what is new, and seldom what it knows", { timeout: 900_000 }, async () => {
  const { needlessUrgent, emails, texts, changeDays, emergencySeconds } = await runClinic(1);
  expect(needlessUrgent).toBeLessThanOrEqual(16);
  expect(emails + texts).toBeLessThanOrEqual(100);
  expect(texts).toBeGreaterThan(0);
  expect(changeDays.map((days) => days <= 7)).toEqual([true, true, true]);
  expect(emergencySeconds.map((seconds) => seconds <= 60)).toEqual([true, true, true, true]);
});
