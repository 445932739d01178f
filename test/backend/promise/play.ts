import { randomUUID } from "node:crypto";
import { callApi, uploadFile } from "../../../cli/client.ts";
import { sha256Hex } from "../../../shared/backend/store/ids.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { deliver, takeMessages } from "../../support/backend/delivery.ts";

const VALUES = {
  high: [215, 130],
  low: [78, 50],
  normal: [120, 78],
  nearHigh: [176, 115],
  nearLow: [93, 62],
  symptom: [130, 82],
};

/** The sides on which each is 10 or more inside the limits. No history is long enough to make a near one usual. */
const CLEARS = {
  high: ["low"],
  low: ["high"],
  normal: ["high", "low"],
  nearHigh: ["low"],
  nearLow: ["high"],
  symptom: ["high", "low"],
};

const DANGER_RULES = ["severe", "low", "symptom", "unconfirmed-extreme"];

/** Plays a list of steps for a new patient through the API, and gives the history that the model judges. */
export async function play(backend, steps, overrides = {}) {
  const { patient, device } = await backend.enrol();
  const teams = [patient.team, `team-${randomUUID()}`];
  const clinician = await backend.staff({ teams });
  const call = (...request) => callApi(clinician, ...request);
  const patientPath = `/v1/patients/${patient.id}`;
  await call("PUT", `${patientPath}/policy`, { overrides });
  const mailboxes = [await backend.listen(teams[0]), await backend.listen(teams[1])];
  const start = backend.services.now().getTime();
  const minutesAt = (time) => (new Date(time).getTime() - start) / 60_000;
  const now = () => minutesAt(backend.services.now());
  const listAlerts = async () =>
    (await call("GET", `${patientPath}/alerts?status=all&limit=100`)).items.filter(({ rule }) =>
      DANGER_RULES.includes(rule),
    );
  const random = createRandom(steps.length);
  const [readings, actions] = [[], []];
  let discharged = false;

  /** Delivers what is queued in any order, and some of it twice. Then moves the clock on. */
  async function wait(minutes) {
    for (let taken = await takeMessages(backend); taken.length > 0; taken = await takeMessages(backend)) {
      const copies = taken.flatMap((message) => (random.uniform(0, 1) < 0.3 ? [message, message] : [message]));
      const shuffled = copies.map((message) => [random.uniform(0, 1), message]).sort(([left], [right]) => left - right);
      for (const [, message] of shuffled) await deliver(backend, message);
    }
    await backend.passMinutes(minutes);
  }

  async function measure({ value, fault = "none", slowHours = 0, retries = 0 }) {
    if (discharged) return;
    const heard = now();
    const [systolic, diastolic] = VALUES[value];
    // The pulse differs each time, so that no reading is a copy of another.
    const reported = { systolic, diastolic: fault === "error-code" ? 2047 : diastolic, pulse: 60 + readings.length };
    const stated = {
      recordedAt: new Date(start + (heard - 60 * slowHours) * 60_000).toISOString(),
      reported: fault === "movement" ? { ...reported, flags: ["body-movement"] } : reported,
      symptoms: value === "symptom" ? ["chest-pain"] : undefined,
    };
    const bytes = Buffer.from(
      fault === "unreadable" ? `\0\0${randomUUID()}` : JSON.stringify({ format: 1, ...stated }),
    );
    const send = () =>
      fault === "lost"
        ? callApi(device, "POST", "/v1/recordings", { sha256: sha256Hex(bytes), bytes: bytes.length, hints: stated })
        : uploadFile(device, bytes, fault === "unreadable" ? stated : undefined);
    const { id } = await send();
    readings.push({
      id,
      heard,
      stamp: heard - 60 * slowHours,
      taken: Math.min(heard, heard - 60 * slowHours),
      side: ["high", "low", "symptom"].includes(value) ? value : undefined,
      clears: CLEARS[value],
      trusted: fault === "none",
      judged: fault !== "lost" && fault !== "unreadable",
      // Nobody can know at once that a file will never come.
      transit: fault === "lost" ? 5 : 0,
    });
    for (let retry = 0; retry < retries; retry++) await wait(20).then(send);
  }

  async function answer(verb) {
    for (const { id, status } of await listAlerts()) {
      if (status === "resolved" || (verb === "acknowledge" && status !== "open")) continue;
      await call("POST", `/v1/alerts/${id}/${verb}`);
      actions.push({ id, verb, at: now() });
    }
  }

  const STAFF = {
    acknowledge: () => answer("acknowledge"),
    resolve: () => answer("resolve"),
    async discard() {
      const reading = readings.findLast(({ judged, discarded }) => judged && discarded === undefined);
      if (!reading) return;
      await call("POST", `/v1/recordings/${reading.id}/overrule`, { verdict: "unreliable", reason: "Was talking" });
      reading.discarded = now();
    },
    async discharge() {
      await callApi(backend.admin, "POST", `${patientPath}/discharge`);
      discharged = true;
    },
    pause: () => discharged || call("POST", `${patientPath}/pause`, { note: "In hospital" }),
    move: () => callApi(backend.admin, "PATCH", patientPath, { team: teams[1] }),
  };

  for (const { after = 1, staff, ...reading } of steps) {
    // With no wait, two readings' messages lie in the queues together.
    if (after > 0 || staff) await wait(Math.max(after, 2));
    if (!staff) await measure(reading);
    else {
      for (const one of readings) one.advice ??= (await call("GET", `/v1/recordings/${one.id}`)).advice;
      await STAFF[staff]();
      await wait(2);
    }
  }
  await wait(26 * 60);
  for (const one of readings) one.advice ??= (await call("GET", `/v1/recordings/${one.id}`)).advice;

  const sideOf = ({ rule, worst }) => (rule === "symptom" ? rule : worst.systolic > 150 ? "high" : "low");
  const alerts = (await listAlerts()).map((alert) => ({
    id: alert.id,
    side: sideOf(alert),
    resolved: alert.status === "resolved",
    readings: [...alert.readings, ...alert.discarded]
      .map(({ recordingId }) => recordingId)
      .filter((id) =>
        readings.some(
          (reading) =>
            reading.id === id &&
            reading.side === sideOf(alert) &&
            (alert.rule === "symptom" || reading.trusted !== (alert.rule === "unconfirmed-extreme")),
        ),
      ),
    actions: actions.filter(({ id }) => id === alert.id),
  }));
  const messages = mailboxes
    .flatMap((read) => read())
    .flatMap(({ time, alerts }) =>
      alerts.map(({ id, severity }) => ({ at: minutesAt(time), id, urgent: severity === "urgent" })),
    )
    .sort((left, right) => left.at - right.at);
  const history = { readings, alerts, messages, end: now() };
  // So that this patient costs the next history nothing.
  await STAFF.resolve();
  await STAFF.discharge();
  return history;
}
