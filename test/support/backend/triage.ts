import { randomUUID } from "node:crypto";
import { callApi } from "../../../cli/client.ts";
import { applyEvents } from "../../../shared/backend/pipeline/triage/store-events.ts";
import { triagePatient as triageWithRow } from "../../../shared/backend/pipeline/triage/triage.ts";
import { patientKey } from "../../../shared/backend/store/dynamodb/keys.ts";
import { getRecord } from "../../../shared/backend/store/dynamodb/table.ts";
import { deriveId } from "../../../shared/backend/store/ids.ts";
import { getRecording, updateRecording } from "../../../shared/backend/store/items/recordings.ts";
import { updateTriageRecord } from "../../../shared/backend/store/items/triage-record.ts";
import { refreshWorklistRow } from "../../../shared/backend/views/worklist/refresh.ts";
import { isoTime, localDay, MINUTE_MS } from "../../../shared/core/time/days.ts";
import { DEFAULT_POLICY } from "../../../shared/core/triage/policy.ts";
import { startTestBackend } from "./backend.ts";

export const triagePatient = (services, message) => triageWithRow(services, message, refreshWorklistRow);

/** Services whose every DynamoDB and SNS call goes through `around(command, send)`. */
export function intercept(services, around) {
  const wrap = (client) => ({ send: (command) => around(command, () => client.send(command)) });
  return { ...services, dynamo: wrap(services.dynamo), sns: wrap(services.sns) };
}

/** A backend in which nothing runs by itself: a test stores judged recordings, and delivers each message. */
export async function startTriageBackend() {
  const backend = await startTestBackend({ manual: true });
  const published = [];
  const services = intercept(backend.services, async (command, send) => {
    const answer = await send();
    const { Message, MessageAttributes: attributes } = command.input;
    if (Message)
      published.push({
        ...JSON.parse(Message),
        team: attributes.team.StringValue,
        event: attributes.event.StringValue,
      });
    return answer;
  });
  const now = () => services.now().getTime();

  async function admit(enrolment) {
    const enrolled = await backend.enrol(enrolment);
    const patientId = enrolled.patient.id;
    const triage = (message = { patientId }) => triagePatient(services, message);
    /** Stores a judged recording as analysis would, and gives the message for it. */
    async function store({ verdict = "reliable", time = now(), clock, ...reported }) {
      const id = deriveId(patientId, randomUUID());
      const reasons = verdict === "unreliable" ? [{ code: "motion", message: "", advice: "" }] : [];
      const summary = { kind: "blood-pressure", verdict, reasons, rhythm: "unknown", measurements: {}, reported };
      const receivedAt = isoTime(now());
      const recording = {
        id,
        patientId,
        hints: {},
        status: "judged",
        receivedAt,
        recordedAt: clock ? undefined : isoTime(time),
        time: isoTime(time),
        clock,
        summary,
      };
      await updateRecording(services, id, () => ({ ...recording, revision: 1, dueAt: receivedAt }));
      return { patientId, recordingId: id };
    }
    return {
      ...enrolled,
      services,
      store,
      triage,
      call: (method, path, body) => callApi(enrolled.clinician, method, path, body),
      /** Stores a reading a minute after the last thing that happened, and has it triaged. Gives its id. */
      async take(reading) {
        backend.advance(60);
        const message = await store(reading);
        await triage(message);
        return message.recordingId;
      },
      async revise(id, change) {
        await updateRecording(services, id, (current) => ({
          ...current,
          revision: current.revision + 1,
          dueAt: isoTime(now()),
          ...change(current),
        }));
        await triage({ patientId, recordingId: id });
      },
      recording: (id) => getRecording(services, id),
      /** Moves the clock on, then does for this patient what the sweep would. */
      async wait(minutes) {
        backend.advance((minutes * MINUTE_MS) / 1000);
        const { dueAt } = (await getRecord(services, patientKey(patientId, "WATCH"))) ?? {};
        if (dueAt && Date.parse(dueAt) <= now()) await triage();
      },
      sent: () => published.filter(({ alertId }) => alertId.startsWith(patientId)),
    };
  }

  /** What triage spends on a message. */
  async function measure(message) {
    const cost = { calls: 0, largestItemBytes: 0 };
    const sizeOf = ({ data }) => data.deflatedJson?.length ?? JSON.stringify(data).length;
    const metered = intercept(services, (command, send) => {
      cost.calls++;
      if (command.input.Item) cost.largestItemBytes = Math.max(cost.largestItemBytes, sizeOf(command.input.Item));
      return send();
    });
    await triagePatient(metered, message);
    return cost;
  }

  return { ...backend, services, now, admit, measure };
}

/** Gives a patient a long past in one write: the state that these readings would have left, with every alert dealt with. */
export function seedHistory({ services, patient }, readings) {
  return updateTriageRecord(services, patient, (record) =>
    readings.reduce((current, { patient: _name, ...values }, at) => {
      const { time } = values;
      const reading = {
        kind: "blood-pressure",
        id: deriveId(patient.id, String(at)),
        revision: 1,
        day: localDay(time, patient.timeZone),
        ...values,
      };
      const worker = { care: current.state.care, policy: DEFAULT_POLICY };
      const next = applyEvents(worker, current, [{ type: "reading", reading, receivedAt: time }], time).record;
      const episodes = next.state.episodes.map((alert) => ({
        ...alert,
        status: "resolved",
        handledAt: time,
        unsent: undefined,
      }));
      return { ...next, state: { ...next.state, episodes }, outbox: [] };
    }, record),
  );
}
