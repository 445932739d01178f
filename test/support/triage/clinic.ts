import { callApi } from "../../../cli/client.ts";
import { DAY_MS, HOUR_MS, isoTime, MINUTE_MS } from "../../../shared/core/time/days.ts";
import { CLINIC, CLINIC_PATIENTS, simulateClinic } from "../../../shared/simulate/clinic.ts";
import { startTestBackend } from "../backend/backend.ts";

const TEAM = "Clinic";
const HOURS = { timeZone: "UTC", days: ["mon", "tue", "wed", "thu", "fri"], from: "08:30", to: "17:30" };
const ROUND_HOURS = [9, 13, 17];

const ROUNDS = Array.from({ length: CLINIC.days }, (_, day) => day)
  .filter((day) => day % 7 < 5)
  .flatMap((day) => ROUND_HOURS.map((hour) => ({ time: CLINIC.start + day * DAY_MS + hour * HOUR_MS })));

async function send(device, { time, systolic, diastolic, pulse, symptoms }) {
  const body = { recordedAt: isoTime(time), reported: { systolic, diastolic, pulse }, symptoms };
  const { status, cause } = await callApi(device, "POST", "/v1/readings", body);
  if (status === "rejected") throw new Error(cause);
}

/** Resolves every alert, and takes each suggestion for the patients who had one. */
async function clearInbox(call) {
  const { items } = await call("GET", "/v1/alerts?limit=100");
  for (const { id } of items) await call("POST", `/v1/alerts/${id}/resolve`, {});
  for (const id of new Set(items.map(({ patientId }) => patientId))) {
    const { overrides, reviewOn } = await call("GET", `/v1/patients/${id}/policy/suggestion`);
    if (!overrides) continue;
    await call("PUT", `/v1/patients/${id}/policy`, { overrides, reviewOn });
  }
}

/** Everything is read from what the API shows, and from what the two addresses received. */
function score(readings, alertsOf, messages) {
  const delayOf = (from, isIt) =>
    Date.parse(messages.find((one) => Date.parse(one.time) >= from && one.alerts.some(isIt))?.time) - from;
  const emergencies = readings.filter(({ isEmergency }) => isEmergency);
  const isReal = ({ openedAt }, name) =>
    emergencies.some((one) => one.name === name && one.time === Date.parse(openedAt));
  const changeTime = CLINIC.start + CLINIC.changeDay * DAY_MS;
  return {
    alerts: [...alertsOf.values()].flat().length,
    needlessUrgent: [...alertsOf].flatMap(([name, alerts]) =>
      alerts.filter((one) => one.severity === "urgent" && !isReal(one, name)),
    ).length,
    emails: messages.filter(({ address }) => address.includes("@")).length,
    texts: messages.filter(({ address }) => !address.includes("@")).length,
    changeDays: CLINIC_PATIENTS.filter(({ changed }) => changed).map(
      ({ name }) =>
        delayOf(changeTime, ({ id }) =>
          alertsOf.get(name).some((one) => one.id === id && one.rule === "pulse-change"),
        ) / DAY_MS,
    ),
    emergencySeconds: emergencies.map(
      ({ name, time }) =>
        delayOf(time, ({ id, severity }) => severity === "urgent" && alertsOf.get(name).some((one) => one.id === id)) /
        1000,
    ),
  };
}

/** Plays the simulated clinic through the local backend, with an email address and a second-tier phone. A delay is NaN for what was never told. */
export async function runClinic(seed) {
  const backend = await startTestBackend({ manual: true, clock: isoTime(CLINIC.start) });
  try {
    const clinician = await backend.staff({ teams: [TEAM] });
    const call = (method, path, body?) => callApi(clinician, method, path, body);
    const passUntil = (time) => backend.passMinutes((time - backend.services.now().getTime()) / MINUTE_MS);
    await backend.listen(TEAM);
    await backend.listen(TEAM, { address: "+447700900123", tier: 2 });
    await call("PUT", `/v1/teams/${TEAM}/policy`, { overrides: { hours: HOURS } });
    const enrolled = new Map();
    for (const { name } of CLINIC_PATIENTS) enrolled.set(name, await backend.enrol({ team: TEAM, name }));
    const readings = simulateClinic(seed);
    for (const event of [...readings, ...ROUNDS].sort((left, right) => left.time - right.time)) {
      if (event.time > backend.services.now().getTime()) await passUntil(event.time);
      if ("name" in event) await send(enrolled.get(event.name).device, event);
      else await clearInbox(call);
    }
    await passUntil(CLINIC.start + CLINIC.days * DAY_MS);
    const alertsOf = new Map();
    for (const [name, { patient }] of enrolled) {
      alertsOf.set(name, (await call("GET", `/v1/patients/${patient.id}/alerts?status=all&limit=100`)).items);
    }
    return score(readings, alertsOf, backend.messages());
  } finally {
    await backend.stop();
  }
}
