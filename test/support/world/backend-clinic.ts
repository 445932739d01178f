import { randomUUID } from "node:crypto";
import { callApi, listAll } from "../../../cli/client.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { DAY_MS, MINUTE_MS } from "../../../shared/core/time/days.ts";
import { ask } from "../backend/api.ts";
import { deliver, takeMessages } from "../backend/delivery.ts";
import { toRecordedAt } from "./machine-clinic.ts";
import { OFFICE_HOURS, sideOf } from "./world.ts";

/** A clinic that is the whole backend, used through its API. Its queues deliver in any order, and some messages twice. */
export async function startBackendClinic({ officeHours, end }, backend) {
  await backend.passMinutes((DAY_MS - (backend.services.now() % DAY_MS)) / MINUTE_MS);
  const start = backend.services.now().getTime();
  const { patient } = await backend.enrol();
  const teams = [patient.team, `team-${randomUUID()}`];
  const clinician = await backend.staff({ teams });
  const [call, admin] = [clinician, backend.admin].map(
    (who) =>
      (...request) =>
        callApi(who, ...request),
  );
  const path = `/v1/patients/${patient.id}`;
  const addDevice = async () => ({ url: backend.url, ...(await admin("POST", `${path}/devices`, { user: 1 })) });
  const devices = [await addDevice(), await addDevice()];
  for (const team of officeHours ? teams : [])
    await call("PUT", `/v1/teams/${team}/policy`, { overrides: { hours: OFFICE_HOURS } });
  const random = createRandom(end);
  const addresses = [];
  let [subscription, rules, team] = [undefined, undefined, 0];

  async function setLimits(overrides) {
    rules = (await call("PUT", `${path}/policy`, { overrides })).inForce.rules;
  }

  async function listAlerts() {
    await backend.passMinutes(0);
    const alerts = await Array.fromAsync(listAll(clinician, `${path}/alerts?status=all`));
    return alerts.map((alert) => ({ ...alert, side: sideOf(alert) }));
  }

  return {
    async wait(minutes) {
      for (let taken = await takeMessages(backend); taken.length > 0; taken = await takeMessages(backend)) {
        const copies = taken.flatMap((message) => (random.uniform(0, 1) < 0.3 ? [message, message] : [message]));
        const shuffled = copies
          .map((message) => [random.uniform(0, 1), message])
          .sort(([left], [right]) => left - right);
        for (const [, message] of shuffled) await deliver(backend, message);
      }
      await backend.passMinutes(minutes);
    },
    async send({ device, stamp, reported, symptom, spouse, spoiled, refused, average, imported }) {
      const stated = {
        recordedAt: toRecordedAt(stamp, start),
        reported: {
          ...reported,
          user: spouse ? 2 : 1,
          flags: spoiled ? ["body-movement"] : undefined,
          average: average || undefined,
        },
        symptoms: symptom && [symptom],
      };
      if (refused)
        return void (await ask(devices[device], "POST", "/v1/recordings", {
          sha256: "a".repeat(64),
          bytes: 0,
          hints: stated,
        }));
      if (imported) return (await callApi(devices[device], "POST", "/v1/imports", { readings: [stated] })).items[0].id;
      return (await callApi(devices[device], "POST", "/v1/readings", stated)).id;
    },
    overrule: (id, verdict) => call("POST", `/v1/recordings/${id}/overrule`, { verdict, reason: "Asked the patient" }),
    answer: (id, verb) => call("POST", `/v1/alerts/${id}/${verb}`),
    setLimits,
    async takeSuggestion() {
      const { overrides } = await call("GET", `${path}/policy/suggestion`);
      if (overrides) await setLimits(overrides);
    },
    move: () => admin("PATCH", path, { team: teams[++team % 2] }),
    pause: () => call("POST", `${path}/pause`, {}),
    async setAddress(kind) {
      if (subscription) await admin("DELETE", `/v1/subscriptions/${subscription.id}`);
      const body = { teams, address: `${randomUUID()}@example.com`, severity: kind === "urgent" ? kind : undefined };
      subscription = kind === "none" ? undefined : await admin("POST", "/v1/subscriptions", body);
      addresses.push(body.address);
    },
    getRules: () => rules,
    listAlerts,
    listMessages: () =>
      backend
        .messages()
        .filter(({ address }) => addresses.includes(address))
        .flatMap(({ time, alerts }) =>
          alerts.map(({ id, severity }) => ({
            at: (Date.parse(time) - start) / MINUTE_MS,
            id,
            urgent: severity === "urgent",
          })),
        ),
    /** So that this patient costs the next world nothing. */
    async close() {
      await admin("POST", `${path}/discharge`);
      await backend.passMinutes(61);
      for (const { id } of await listAlerts()) await call("POST", `/v1/alerts/${id}/resolve`);
    },
  };
}
