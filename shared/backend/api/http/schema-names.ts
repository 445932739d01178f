import type * as z from "zod";
import { chestDetailsSchema } from "../../../core/quality/chest/schema.ts";
import { cuffDetailsSchema } from "../../../core/quality/cuff/schema.ts";
import * as result from "../../../core/quality/result.ts";
import { hintsSchema, profileSchema } from "../../../core/recording/hints.ts";
import { kindSchema, reportedSchema } from "../../../core/recording/recording.ts";
import { alertReadingSchema, alertSchema, alertStatusSchema } from "../../../core/triage/alerts/alert.ts";
import { policyOverridesSchema, policySchema } from "../../../core/triage/policy.ts";
import { ruleNameSchema } from "../../../core/triage/rules/rules.ts";
import { severitySchema } from "../../../core/triage/rules/severity.ts";
import { overrulingSchema } from "../../pipeline/ingest/overrule.ts";
import { auditEntrySchema } from "../../store/items/audit.ts";
import { integrationSchema } from "../../store/items/integrations.ts";
import { enrolmentSchema, patientSchema } from "../../store/items/patients.ts";
import { policyChangeSchema } from "../../store/items/policies.ts";
import { shownReadingSchema } from "../../store/items/reading.ts";
import { subscriptionSchema } from "../../store/messaging/subscriptions.ts";
import { uploadTicketSchema } from "../../store/s3/uploads.ts";
import { listedAlertSchema } from "../../views/alert-list.ts";
import * as fhir from "../../views/fhir/schema.ts";
import { alertContextSchema } from "../../views/patient/alert-context.ts";
import { briefReadingSchema } from "../../views/patient/brief-reading.ts";
import { policyPreviewSchema } from "../../views/patient/policy-preview.ts";
import { timelineEntrySchema } from "../../views/patient/timeline.ts";
import { recordingViewSchema } from "../../views/recording.ts";
import * as report from "../../views/report/schema.ts";
import { teamReportSchema } from "../../views/report/team-report.ts";
import { waveformSchema } from "../../views/waveform/view.ts";
import { alertHeadlineSchema, attentionSchema } from "../../views/worklist/attention.ts";
import { outsideSchema } from "../../views/worklist/limits.ts";
import { worklistItemSchema } from "../../views/worklist/list.ts";
import { urgentCountSchema } from "../../views/worklist/urgent.ts";
import { announcementSchema } from "../routes/device/request-fields.ts";
import { operationOutcomeSchema } from "./operation-outcome.ts";
import { problemSchema } from "./problem.ts";

/**
 * The names of the OpenAPI document's schemas, which generated clients take for their types: so none is ever renamed.
 * A body or an answer that is not here is named after its operation.
 */
export const SCHEMA_NAMES: Record<string, z.ZodType> = {
  Alert: alertSchema,
  AlertContext: alertContextSchema,
  AlertHeadline: alertHeadlineSchema,
  AlertReading: alertReadingSchema,
  AlertStatus: alertStatusSchema,
  Announcement: announcementSchema,
  Artifact: result.artifactSchema,
  Attention: attentionSchema,
  AuditEntry: auditEntrySchema,
  Beat: result.beatSchema,
  BriefReading: briefReadingSchema,
  Cause: report.causeSchema,
  ChestDetails: chestDetailsSchema,
  CuffDetails: cuffDetailsSchema,
  DeviceProfile: profileSchema,
  Enrolment: enrolmentSchema,
  FhirCodeableConcept: fhir.conceptSchema,
  FhirCoding: fhir.codingSchema,
  FhirObservation: fhir.observationSchema,
  FhirObservationBundle: fhir.observationBundleSchema,
  FhirOperationOutcome: operationOutcomeSchema,
  FhirPatient: fhir.fhirPatientSchema,
  FhirPatientBundle: fhir.patientBundleSchema,
  FhirQuantity: fhir.quantitySchema,
  Hints: hintsSchema,
  Integration: integrationSchema,
  ListedAlert: listedAlertSchema,
  Means: report.meansSchema,
  Measurements: result.measurementsSchema,
  OutsideLimits: outsideSchema,
  Overruling: overrulingSchema,
  Patient: patientSchema,
  Policy: policySchema,
  PolicyChange: policyChangeSchema,
  PolicyOverrides: policyOverridesSchema,
  PolicyPreview: policyPreviewSchema,
  Problem: problemSchema,
  QualityReport: report.qualityReportSchema,
  Reading: shownReadingSchema,
  Reason: result.reasonSchema,
  Recording: recordingViewSchema,
  RecordingKind: kindSchema,
  Reported: reportedSchema,
  Rhythm: result.rhythmSchema,
  RhythmEvent: result.rhythmEventSchema,
  RuleName: ruleNameSchema,
  Severity: severitySchema,
  Subscription: subscriptionSchema,
  Tally: report.tallySchema,
  TeamQualityReport: teamReportSchema,
  TimelineEntry: timelineEntrySchema,
  Trust: result.trustSchema,
  UploadTicket: uploadTicketSchema,
  UrgentCount: urgentCountSchema,
  Verdict: result.verdictSchema,
  Waveform: waveformSchema,
  WorklistItem: worklistItemSchema,
};
