import { randomUUID } from "node:crypto";
import { callApi } from "../../../cli/client.ts";

/** A new patient in a team of their own, with shorthands for telling a story through the API. Times are in minutes. */
export async function startStory(backend, address = {}) {
  const { patient, device } = await backend.enrol();
  const otherTeam = `team-${randomUUID()}`;
  const clinician = await backend.staff({ teams: [patient.team, otherTeam] });
  const call = (...request) => callApi(clinician, ...request);
  const admin = (...request) => callApi(backend.admin, ...request);
  const path = `/v1/patients/${patient.id}`;
  const [mailbox, otherMailbox] = [await backend.listen(patient.team, address), await backend.listen(otherTeam)];
  const start = backend.services.now().getTime();
  const stamp = (minutes = 0) => new Date(backend.services.now().getTime() + 60_000 * minutes).toISOString();
  const send = (body, from = device) => callApi(from, "POST", "/v1/readings", body);
  const toTold = (messages) =>
    messages.flatMap(({ time, alerts }) =>
      alerts.map((alert) => ({ ...alert, minute: (Date.parse(time) - start) / 60_000 })),
    );
  async function alerts(...rules) {
    await backend.passMinutes(0);
    const { items } = await call("GET", `${path}/alerts?status=all&limit=100`);
    return items.filter(({ rule }) => rules.length === 0 || rules.includes(rule)).reverse();
  }
  return {
    patient,
    device,
    path,
    call,
    admin,
    stamp,
    send,
    alerts,
    wait: backend.passMinutes,
    post: (reported, clockAhead = 0, from = device) => send({ reported, recordedAt: stamp(clockAhead) }, from),
    addDevice: async (body?) => ({ ...device, ...(await admin("POST", `${path}/devices`, body)) }),
    setLimits: (overrides, more?) => call("PUT", `${path}/policy`, { overrides, ...more }),
    move: () => admin("PATCH", path, { team: otherTeam }),
    answer: ({ id }, verb, body?) => call("POST", `/v1/alerts/${id}/${verb}`, body),
    overrule: ({ id }, verdict = "unreliable") =>
      call("POST", `/v1/recordings/${id}/overrule`, { verdict, reason: "Was talking" }),
    messages: mailbox,
    told: () => toTold(mailbox()),
    toldOtherTeam: () => toTold(otherMailbox()),
    /** The alerts that either team was sent, each as its rule and severity. */
    async sent(...rules) {
      const ids = toTold([...mailbox(), ...otherMailbox()]).map(({ id }) => id);
      return (await alerts(...rules)).flatMap(({ id, rule, severity }) =>
        ids.includes(id) ? `${rule} ${severity}` : [],
      );
    },
    /** So that this patient costs the next story nothing. */
    async end() {
      await admin("POST", `${path}/discharge`);
      for (const { id } of await alerts()) await call("POST", `/v1/alerts/${id}/resolve`);
    },
  };
}
