import type { Backend } from "../../infra/local/backend.ts";
import type { RecordingView } from "../../shared/backend/views/recording.ts";
import type { Alert } from "../../shared/core/triage/alerts/alert.ts";
import { type Connection, callApi } from "../client.ts";
import { printJson } from "../output.ts";
import { collect, DEMO_ADDRESS, DEMO_TEAM, type DemoPatient, populate } from "./populate.ts";
import { printMessages, printOutcomes, type StoryOutcome } from "./print.ts";

async function readOutcome(staff: Connection, { story, patient }: DemoPatient): Promise<StoryOutcome> {
  const path = `/v1/patients/${patient.id}`;
  const recordings = await collect<RecordingView>(staff, `${path}/recordings`);
  const latest = await callApi<RecordingView>(staff, "GET", `/v1/recordings/${recordings[0].id}`);
  return { story, recordings, latest, alerts: await collect<Alert>(staff, `${path}/alerts`) };
}

/** Adds the simulated patients, and prints their verdicts and alerts as the API gives them. */
export async function showDemo(backend: Backend, json?: boolean): Promise<void> {
  const token = await backend.signToken({ subject: "demo", admin: true, teams: [DEMO_TEAM] });
  const staff = { url: backend.url, token };
  const outcomes = await Promise.all((await populate(backend, staff)).map((one) => readOutcome(staff, one)));
  const messages = backend.messages().filter(({ address }) => address === DEMO_ADDRESS);
  if (!json) {
    printOutcomes(outcomes);
    return printMessages(messages);
  }
  for (const { story, recordings, alerts } of outcomes) {
    for (const recording of recordings.toReversed())
      printJson({ type: "recording", patient: story.name, ...recording });
    for (const alert of alerts) printJson({ type: "alert", ...alert, patient: story.name });
  }
  for (const message of messages) printJson({ type: "message", ...message });
}

/** As `showDemo`, for a backend that stays up. Gives a link that signs in a clinician of its team, who is an admin too. */
export async function showDemoWithLink(backend: Backend, json?: boolean): Promise<string> {
  await showDemo(backend, json);
  if (!json) console.log();
  const token = await backend.signToken({ subject: "demo-nurse", admin: true, teams: [DEMO_TEAM] });
  await callApi({ url: backend.url, token }, "PUT", "/v1/me/name", { name: "Demo nurse" });
  return `${backend.url}/#token=${token}`;
}
