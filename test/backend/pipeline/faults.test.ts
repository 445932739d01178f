import { Logger } from "@aws-lambda-powertools/logger";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, uploadFile } from "../../../cli/client.ts";
import { createHandlers } from "../../../infra/local/backend.ts";
import { createClients } from "../../../shared/backend/store/clients.ts";
import { getRecording } from "../../../shared/backend/store/items/recordings.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { reading, startTestBackend, subscribe, toBytes } from "../../support/backend/backend.ts";
import { deliver, deliverAll, takeMessages } from "../../support/backend/delivery.ts";

/** Counts the handlers' AWS calls, and fails the chosen one before or after it takes effect. */
const fault = { calls: [], at: -1, when: "before" };

function faultyHandlers(services, { endpoints }) {
  const clients = createClients(endpoints);
  const middleware =
    (next, { commandName }) =>
    async (request) => {
      const chosen = fault.calls.push(commandName) - 1 === fault.at;
      if (chosen && fault.when === "before") throw new Error("Injected fault");
      const answer = await next(request).catch((error) => {
        if (!chosen) throw error;
      });
      if (chosen) throw new Error("Injected fault");
      return answer;
    };
  for (const client of Object.values(clients)) client.middlewareStack.add(middleware, { step: "initialize" });
  return createHandlers({ ...services, ...clients, logger: new Logger({ logLevel: "SILENT" }) });
}

let backend;
let received;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true, handlers: faultyHandlers });
  received = await subscribe(backend.services);
  // A backend's first sweep makes calls that no later one does.
  await backend.sweep();
});
afterAll(() => backend.stop());

const minutesAgo = (minutes) => new Date(backend.services.now() - minutes * 60_000).toISOString();
const flat = [{ type: "cuff", unit: "mmHg", rateHz: 50, samples: new Float64Array(1500).fill(150) }];

async function sweepAfter(seconds) {
  backend.advance(seconds);
  // A failed sweep is made up for by the next.
  await backend.sweep().catch(() => backend.sweep());
  await deliverAll(backend);
}

/** Asserts the promise for one patient, then closes their alerts and discharges them, so that nothing is due later. */
async function expectOutcome({ patient, clinician, alerts }, ids, statuses, rules, label) {
  const { items } = await callApi(clinician, "GET", `/v1/patients/${patient.id}/recordings`);
  expect(items.map(({ id }) => id).sort(), label).toEqual(ids.toSorted());
  for (const [at, id] of ids.entries()) {
    const { status, revision, dueAt } = await getRecording(backend.services, id);
    expect({ status, revision, dueAt }, label).toEqual({ status: statuses[at], revision: 1, dueAt: undefined });
  }
  const stored = await alerts();
  expect(stored.map(({ rule }) => rule).sort(), label).toEqual(rules);
  const sent = (await received()).map(({ alertId }) => alertId);
  expect(new Set(sent), label).toEqual(new Set(stored.map(({ id }) => id)));
  for (const { id } of stored) await callApi(clinician, "POST", `/v1/alerts/${id}/resolve`);
  await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/discharge`);
  await deliverAll(backend);
  await received();
  return sent;
}

const SCENARIOS = {
  "a severe reading": async ({ device }) => {
    const { id } = await uploadFile(device, toBytes(reading(196, 124, minutesAgo(1))));
    await deliverAll(backend);
    return { id, status: "judged", rules: ["severe"], minutes: 3 };
  },
  "a severe reading whose S3 event is lost": async ({ device }) => {
    const { id } = await uploadFile(device, toBytes(reading(196, 124, minutesAgo(1))));
    await takeMessages(backend);
    await sweepAfter(180);
    return { id, status: "judged", rules: ["severe"], minutes: 5 };
  },
  "an extreme that is never confirmed": async ({ device }) => {
    const { id } = await uploadFile(device, toBytes({ ...reading(200, 125, minutesAgo(1)), channels: flat }));
    await deliverAll(backend);
    await sweepAfter(3660);
    return { id, status: "judged", rules: ["unconfirmed-extreme"], minutes: 3 };
  },
  "a file that is not a recording": async ({ device }) => {
    const { id } = await uploadFile(device, Buffer.from('{"hello": 1}'));
    await deliverAll(backend);
    return { id, status: "rejected", rules: [], minutes: 3 };
  },
};

async function run(name, at, when) {
  const enrolled = await backend.enrol();
  await deliverAll(backend);
  Object.assign(fault, { calls: [], at, when });
  const { id, status, rules, minutes } = await SCENARIOS[name](enrolled);
  const calls = [...fault.calls];
  fault.at = -1;
  await sweepAfter(60 * minutes);
  await expectOutcome(enrolled, [id], [status], rules, `${name}: call ${at}, ${calls[at]}, failed ${when}`);
  return calls;
}

it.each(Object.keys(SCENARIOS))(
  "%s survives the failure of each AWS call, before and after it takes effect",
  async (name) => {
    const calls = await run(name, -1, "before");
    expect(calls.length).toBeGreaterThan(8);
    for (const at of calls.keys()) {
      for (const when of ["before", "after"]) expect((await run(name, at, when)).length).toBeGreaterThan(at);
    }
  },
  1_200_000,
);

it.each([1, 2, 3, 4, 5])(
  "gives the same outcome when every message is repeated and reordered (seed %i)",
  async (seed) => {
    const random = createRandom(seed);
    const enrolled = await backend.enrol();
    const files = [
      reading(122, 78, minutesAgo(30)),
      reading(196, 124, minutesAgo(20)),
      reading(194, 122, minutesAgo(10)),
    ].map(toBytes);
    const ids = [];
    for (const file of [...files, Buffer.from('{"hello": 1}')]) {
      await uploadFile(enrolled.device, file);
      ids.push((await uploadFile(enrolled.device, file)).id);
    }
    const waiting = [];
    for (;;) {
      for (const message of await takeMessages(backend)) waiting.push(message, message, message);
      if (waiting.length === 0) break;
      const next = () => waiting.splice(Math.floor(random.uniform(0, waiting.length)), 1);
      const together = [...next(), ...next()];
      const handled = await Promise.all(together.map((message) => deliver(backend, message)));
      waiting.push(...together.filter((_, at) => !handled[at]));
    }
    await expectOutcome(enrolled, ids, ["judged", "judged", "judged", "rejected"], ["severe"], `seed ${seed}`);
  },
);

it("makes up for a lost message to triage", async () => {
  const enrolled = await backend.enrol();
  const { id } = await uploadFile(enrolled.device, toBytes(reading(196, 124, minutesAgo(1))));
  for (const message of await takeMessages(backend)) await deliver(backend, message);
  expect(await takeMessages(backend)).toMatchObject([{ queue: "readings" }]);
  expect(await enrolled.alerts()).toEqual([]);
  await sweepAfter(180);
  await expectOutcome(enrolled, [id], ["judged"], ["severe"]);
});
