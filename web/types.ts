/** The API's shapes. Types only: the installed package ships web/ without shared/'s sources. */

import type * as z from "zod";
import type { Patient } from "../shared/backend/store/items/patients.ts";
import type { listedAlertSchema } from "../shared/backend/views/alert-list.ts";
import type { alertContextSchema } from "../shared/backend/views/patient/alert-context.ts";
import type { policyPreviewSchema } from "../shared/backend/views/patient/policy-preview.ts";
import type { timelineEntrySchema } from "../shared/backend/views/patient/timeline.ts";
import type { Attention } from "../shared/backend/views/worklist/attention.ts";
import type { outsideSchema } from "../shared/backend/views/worklist/limits.ts";
import type { urgentCountSchema } from "../shared/backend/views/worklist/urgent.ts";
import type { PolicyOverrides } from "../shared/core/triage/policy.ts";
import type { Baselines } from "../shared/core/triage/rules/baselines.ts";
import type { Policy } from "../shared/core/triage/rules/rule.ts";

export type { DeviceView } from "../shared/backend/api/routes/device/devices.ts";
export type { PageConfig } from "../shared/backend/views/page/answer.ts";
export type { Plot, PlottedFile } from "../shared/backend/views/page/plot.ts";
export type { BriefReading } from "../shared/backend/views/patient/brief-reading.ts";
export type { RecordingView } from "../shared/backend/views/recording.ts";
export type { Cause, Means, QualityReport, Tally } from "../shared/backend/views/report/schema.ts";
export type { TeamReport } from "../shared/backend/views/report/team-report.ts";
export type { Audience } from "../shared/backend/views/subscriptions.ts";
export type { Trace, Waveform } from "../shared/backend/views/waveform/view.ts";
export type { Artifact, Beat, Result, RhythmEvent, Verdict } from "../shared/core/quality/result.ts";
export type { Span } from "../shared/core/signal/spans.ts";
export type { Alert, AlertEvent, AlertReading } from "../shared/core/triage/alerts/alert.ts";
export type { Suggestion } from "../shared/core/triage/suggestion.ts";
export type { Attention, Patient, Policy, PolicyOverrides };

export type ListedAlert = z.infer<typeof listedAlertSchema>;
export type AlertContext = z.infer<typeof alertContextSchema>;
export type PolicyPreview = z.infer<typeof policyPreviewSchema>;
export type TimelineEntry = z.infer<typeof timelineEntrySchema>;
export type Outside = z.infer<typeof outsideSchema>;
export type UrgentCount = z.infer<typeof urgentCountSchema>;

export interface Team {
  team: string;
  patients: number;
  subscribed: boolean;
  subscribedToWarnings: boolean;
}

export interface Subscription {
  id: string;
  address: string;
  teams: string[];
  severity?: "urgent";
  tier?: number;
  status: "active" | "pending" | "lapsed";
  protocol?: string;
  failedAt?: string;
  notes?: string[];
}

export interface PolicyView {
  version: number;
  overrides: PolicyOverrides;
  reviewOn?: string;
  inForce: Policy;
}

export interface Caller {
  id: string;
  roles: string[];
  teams: string[];
}

export interface List<T> {
  items: T[];
  next: string | null;
}

export type WatchedPatient = Patient & { attention: Attention };

export type BaselineView = Baselines & {
  resets: { from: string; at: string; by?: string; note?: string }[];
  policy: Policy;
};
