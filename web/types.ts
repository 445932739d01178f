/** The API's shapes. Types only: the installed package ships web/ without shared/'s sources. */

import type { Patient } from "../shared/backend/store/items/patients.ts";
import type { Attention } from "../shared/backend/views/worklist/attention.ts";
import type { Baselines } from "../shared/core/triage/baseline/baseline.ts";
import type { Policy } from "../shared/core/triage/rules/rule.ts";

export type { PageConfig } from "../shared/backend/views/page/answer.ts";
export type { Plot, PlottedFile } from "../shared/backend/views/page/plot.ts";
export type { RecordingView } from "../shared/backend/views/recording.ts";
export type { Cause, Means, QualityReport, Tally } from "../shared/backend/views/report/schema.ts";
export type { Trace, Waveform } from "../shared/backend/views/waveform/view.ts";
export type { Artifact, Beat, Result, Verdict } from "../shared/core/quality/result.ts";
export type { Span } from "../shared/core/signal/spans.ts";
export type { Alert, AlertEvent, AlertReading } from "../shared/core/triage/alerts/alert.ts";
export type { Attention, Patient };

export interface Caller {
  id: string;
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
