import type { Backend } from "../../infra/local/backend.ts";
import type { RecordingView } from "../../shared/backend/views/recording.ts";
import type { Alert } from "../../shared/core/triage/alerts/alert.ts";
import { type Connection, callApi } from "../client.ts";
import { printJson } from "../output.ts";
import { collect, DEMO_TEAM, type DemoPatient, populate } from "./populate.ts";
import { type Outcome, printOutcomes } from "./print.ts";

async function readOutcome(staff: Connection, { story, patient }: DemoPatient): Promise<Outcome> {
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
  if (!json) return printOutcomes(outcomes);
  for (const { story, recordings, alerts } of outcomes) {
    for (const recording of recordings.toReversed())
      printJson({ type: "recording", patient: story.name, ...recording });
    for (const alert of alerts) printJson({ type: "alert", patient: story.name, ...alert });
  }
}

/** As `showDemo`, for a backend that stays up. Gives a link that signs a clinician of the demo's team in. */
export async function showDemoWithLink(backend: Backend, json?: boolean): Promise<string> {
  await showDemo(backend, json);
  if (!json) console.log();
  return `${backend.url}/#token=${await backend.signToken({ subject: "demo-nurse", teams: [DEMO_TEAM] })}`;
}
