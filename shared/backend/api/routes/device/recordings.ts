import { hasPressure } from "../../../../core/recording/possible-values.ts";
import { announceUpload, deriveRecordingId } from "../../../pipeline/ingest/announce.ts";
import {
  isStanding,
  MOST_OVERRULINGS,
  overruleVerdict,
  overrulingRequestSchema,
} from "../../../pipeline/ingest/overrule.ts";
import { withLatestRevisions } from "../../../store/items/current-recordings.ts";
import { addJournalEntry } from "../../../store/items/journal.ts";
import { getPolicyInForce } from "../../../store/items/policies.ts";
import { readingOf } from "../../../store/items/reading.ts";
import { getRecording, recordingsQuery, type StoredRecording, statementOf } from "../../../store/items/recordings.ts";
import { getResult } from "../../../store/items/results.ts";
import { signUpload, uploadTicketSchema } from "../../../store/s3/uploads.ts";
import { receiptSchema, recordingViewSchema, viewRecording, viewWithGuidance } from "../../../views/recording.ts";
import { markOutsideLimits } from "../../../views/worklist/limits.ts";
import { tryRefreshingRow } from "../../../views/worklist/refresh.ts";
import { requireRecording, requireTeamPatient } from "../../auth/access.ts";
import { listPage, listSchema, pageQuerySchema } from "../../http/paging.ts";
import { periodQuerySchema, readPeriod } from "../../http/period.ts";
import { Problem } from "../../http/problem.ts";
import { defineRoute, type Route } from "../../http/route.ts";
import { throttleUnlessDanger } from "./allowance.ts";
import { requireDevice } from "./devices.ts";
import { rescueReadings } from "./refusal.ts";
import { announcementSchema, hintsOf, noteIgnored } from "./request-fields.ts";

const ANNOUNCEMENT_FIELDS = [...Object.keys(announcementSchema.shape), "symptom", "bluetooth"];

/** A monitor's error code, such as 0/0, with no waveform that gives a pressure in its place. */
function holdsOnlyErrorCode(recording: StoredRecording): boolean {
  const { kind, reported } = recording.summary ?? {};
  return kind === "blood-pressure" && reported !== undefined && !hasPressure(readingOf(recording) ?? {});
}

export const recordingRoutes: Route[] = [
  defineRoute({
    method: "POST",
    path: "/v1/recordings",
    summary: "Announce a file, and learn where to upload it. `upload` is absent if it has arrived before",
    roles: ["device"],
    body: announcementSchema,
    answer: receiptSchema
      .pick({ id: true, status: true, duplicateOf: true, retake: true, advice: true, note: true })
      .extend({ upload: uploadTicketSchema.optional() }),
    status: 201,
    rescue: rescueReadings(),
    async handle(request) {
      const { services, body } = request;
      const device = requireDevice(request);
      const hints = hintsOf(body);
      const known = await getRecording(services, deriveRecordingId(device.patientId, body.sha256, hints));
      await throttleUnlessDanger(services, device, known ? "routine" : "file", hints);
      const recording = await announceUpload(services, device, { ...body, hints });
      const upload = recording.status === "pending" ? await signUpload(services, recording) : undefined;
      return { ...(await viewWithGuidance(services, recording)), ...noteIgnored(body, ANNOUNCEMENT_FIELDS), upload };
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/recordings/{id}",
    summary: "Get a recording's status, and its result once judged",
    roles: ["device", "clinician"],
    answer: recordingViewSchema,
    async handle(request) {
      const { services, caller, trail } = request;
      const recording = await requireRecording(request, request.path.id);
      if (caller.device) await throttleUnlessDanger(services, caller.device, "routine", statementOf(recording));
      // A device that polls for its verdict learns only what it announced itself.
      if (caller.device && recording.status === "pending") trail.waive();
      const result = recording.result && (await getResult(services, recording.id, recording.result));
      const view = await viewWithGuidance(services, recording, result);
      return caller.device ? { ...view, overruled: undefined, overrulings: undefined } : view;
    },
  }),
  defineRoute({
    method: "POST",
    path: "/v1/recordings/{id}/overrule",
    summary: "Overrule a verdict, with a reason. Earlier verdicts stay on record, and the rules use the new one",
    roles: ["clinician"],
    body: overrulingRequestSchema,
    answer: recordingViewSchema,
    async handle(request) {
      const stored = await requireRecording(request, request.path.id);
      const { id, status, summary } = stored;
      if (status !== "judged") throw new Problem(409, `The recording is ${status}, so it has no verdict to overrule.`);
      if (holdsOnlyErrorCode(stored) && ![summary?.verdict, "unreliable"].includes(request.body.verdict))
        throw new Problem(409, "The monitor gave an error code and no pressure, so there is nothing to trust.");
      const asked = { ...request.body, by: request.caller.id };
      const recording = await overruleVerdict(request.services, id, asked);
      if (!recording) throw new Problem(404, "No recording of yours has this id.");
      if (!isStanding(recording, asked))
        throw new Problem(409, `A verdict can be overruled at most ${MOST_OVERRULINGS} times.`);
      const { verdict, reason: text, by } = asked;
      await addJournalEntry(request.services, recording.patientId, {
        type: "overruled",
        by,
        text,
        recordingId: id,
        verdict,
      });
      await tryRefreshingRow(request.services, recording.patientId, recording);
      return viewRecording(recording);
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/recordings",
    summary: "List a patient's recordings, newest first",
    roles: ["clinician"],
    query: pageQuerySchema.extend(periodQuerySchema.shape),
    answer: listSchema(recordingViewSchema),
    async handle(request) {
      const patient = await requireTeamPatient(request, request.path.id);
      const { from, to } = readPeriod(request.query, patient.timeZone);
      const { items, next } = await listPage<StoredRecording>(
        request.services,
        [recordingsQuery(patient.id, from, to)],
        request.query,
      );
      const policy = await getPolicyInForce(request.services, patient);
      const views = (await withLatestRevisions(request.services, patient.id, items)).map((recording) =>
        viewRecording(recording),
      );
      const marked = views.map((view) => ({
        ...view,
        outside: view.reading && markOutsideLimits(view.reading, policy),
      }));
      return { items: marked, next };
    },
  }),
];
