import { afterAll, beforeAll, beforeEach } from "vitest";
import { callApi } from "../../cli/client.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { reading, startTestBackend } from "../support/backend/backend.ts";
import { press, see } from "./with-browser.ts";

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

/** Shorthands for a team of its own, in which the page's user works beside a colleague, Nurse Two, who uses the API. */
async function createWard(backend, open) {
  const team = `Ward ${crypto.randomUUID().slice(0, 4)}`;
  const [own, colleague] = await Promise.all(
    ["one", "two"].map((who) => backend.staff({ subject: `account-${who}`, admin: true, teams: [team, "Spare"] })),
  );
  await callApi(colleague, "PUT", "/v1/me/name", { name: "Nurse Two" });
  return {
    backend,
    team,
    other: (...request) => callApi(colleague, ...request),
    async enrol(name) {
      const person = await backend.enrol({ name, team });
      const path = `/v1/patients/${person.patient.id}`;
      async function measure(systolic, diastolic, more = {}) {
        const body = { reported: { systolic, diastolic, pulse: 70 }, recordedAt: daysAgo(0), ...more };
        const receipt = await callApi(person.device, "POST", "/v1/readings", body);
        await backend.settled();
        return receipt;
      }
      const alert = async () => (await callApi(colleague, "GET", `${path}/alerts?sort=danger`)).items[0];
      return { ...person, path, hash: `#/patients/${person.patient.id}`, measure, alert };
    },
    async visit(hash, options) {
      const page = await signInAt(await open(options), { clinician: own }, hash);
      await page.getByText("Loading…").first().waitFor({ state: "detached" });
      return page;
    },
  };
}

/** Gives a suite a backend, and each of its tests a fresh ward in the object that it returns. */
export function useWard(open) {
  const ward = {};
  let backend;
  beforeAll(async () => {
    backend = await startTestBackend();
  });
  beforeEach(async () => void Object.assign(ward, await createWard(backend, open)));
  afterAll(() => backend.stop());
  return ward;
}

/** Has the view update itself, as it does every half minute. */
export const update = (page) => page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));

export const confirm = (page, name) => press(page.getByRole("dialog"), name);

export const closed = (page) => page.getByRole("dialog").waitFor({ state: "detached" });
