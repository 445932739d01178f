import { afterAll, beforeAll } from "vitest";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { reading, startTestBackend } from "../support/backend/backend.ts";
import { see } from "./with-browser.ts";

export const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();

/** A cuff spoiled by a moving arm, with the numbers that its monitor reported. */
export const movedCuff = (seed, reported) => ({ ...simulateCuff({ seed, task: "move-arm" }).recording, reported });

/** Gives a suite a backend, and in it `moving`: a patient with the longest name, an alert, and the discarded `moved`. */
export function useCareTeam(onReady) {
  let backend;
  beforeAll(async () => {
    backend = await startTestBackend();
    const moving = await backend.enrol({ name: "W".repeat(200) });
    await moving.send(reading(200, 125, daysAgo(0.5)));
    const moved = await moving.send(movedCuff(2, { systolic: 171, diastolic: 108 }));
    onReady({ backend, moving, moved });
  });
  afterAll(() => backend.stop());
}

/** Signs a patient's clinician in by the local link, then goes to a view. */
export async function signInAt(page, { clinician: { url, token } }, hash) {
  await page.goto(`${url}/#token=${token}`);
  await see(page, "Most dangerous first");
  if (hash) await page.goto(`${url}/${hash}`);
  return page;
}
