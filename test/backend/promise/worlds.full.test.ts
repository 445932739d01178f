import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { startTestBackend } from "../../support/backend/backend.ts";
import { countFrom, pickShortWorlds, searchWorlds } from "../../support/world/search.ts";

/** Set this to try other worlds than CI does. */
const FIRST_SEED = Number(process.env.PROMISE_SEED ?? 1001);

it("keeps the safety promise in 30,000 worlds, on the machine alone", { timeout: 900_000 }, async () => {
  const { seed, faults } = await searchWorlds(countFrom(FIRST_SEED, 30_000));
  expect(faults, `world ${seed}`).toEqual([]);
});

it("keeps it in a sample of them, through the backend", { timeout: 900_000 }, async () => {
  const backend = await startTestBackend({ manual: true, clock: "2031-03-07T00:00:00Z" });
  onTestFinished(() => backend.stop());
  const { seed, faults, messages } = await searchWorlds([FIRST_SEED, ...pickShortWorlds(FIRST_SEED + 1, 24)], backend);
  expect(faults, `world ${seed}`).toEqual([]);
  expect(messages).toBeGreaterThan(25);
});

const MACHINE = "core/triage/machine";

it.each([
  [
    "1. a change of limits ends a danger",
    "machine",
    `${MACHINE}/advance.ts`,
    "step.policy = event.policy;",
    "if (JSON.stringify(step.policy) !== JSON.stringify(event.policy)) step.obligations = []; $&",
  ],
  [
    "1. a discarded retake still clears",
    "machine",
    `${MACHINE}/obligations.ts`,
    "one.answer?.id === reading.id",
    "false",
  ],
  ["2. a slow clock silences a danger", "machine", `${MACHINE}/obligations.ts`, "heardAt, late,", "$& told: late,"],
  [
    "3. any later stamp is a retake",
    "machine",
    `${MACHINE}/retakes.ts`,
    "const laterBy =",
    "if (reading.time > danger.time) return true; $&",
  ],
  [
    "3. any later arrival is a retake",
    "machine",
    `${MACHINE}/retakes.ts`,
    "arrivedLaterBy >= MINUTE_MS",
    "arrivedLaterBy >= 0",
  ],
  [
    "4. a sync clears an old danger",
    "machine",
    `${MACHINE}/obligations.ts`,
    "Boolean(late && answer.reassures)",
    "false",
  ],
  [
    "4. a sync makes many alerts",
    "machine",
    `${MACHINE}/reading-episodes.ts`,
    "isSameSync(other, reading.receipt)",
    "false",
  ],
  ["5. what reached nobody is not sent again", "machine", `${MACHINE}/lifecycle.ts`, "unheard && danger", "false"],
  [
    "5. a warning of a danger passes urgent addresses by",
    "backend",
    "backend/pipeline/outbox/flush.ts",
    "...message, team",
    "$&, danger: false",
  ],
  [
    "6. a refused request is not followed up",
    "backend",
    "backend/pipeline/triage/triage.ts",
    "&& stored.dueAt",
    "$& && !stored.refusal",
  ],
])("finds a fault once rule %s", { timeout: 900_000 }, async (_, where, file, from, to) => {
  const script = fileURLToPath(new URL("../../support/world/search-broken.ts", import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [script, where, file, from, to]);
  expect(JSON.parse(stdout.trim().split("\n").at(-1))).not.toEqual([]);
});
