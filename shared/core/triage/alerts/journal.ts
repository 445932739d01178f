import type { Side } from "../measures.ts";
import type { Quiet } from "../rules/episode.ts";
import type { Alert, AlertReading, Explanation } from "./alert.ts";

/** A finding, as an alert is to show it. */
export interface Found {
  explanation: Explanation;
  seenAt: number;
  side?: Side;
  quiet?: Quiet;
  /** The one reading that met a rule on single readings. A condition has none, and its readings replace the alert's. */
  subjectId?: string;
  /** It is the alert's headline from now on. */
  leads: boolean;
}

/** `by` is absent where Steadybeat itself acted. */
export interface Authored {
  by?: string;
  note?: string;
}

/** What can happen to an alert. */
export type Happening =
  | { type: "opened" | "worsened" | "recurred" | "joined"; found: Found }
  | { type: "followed"; reading: AlertReading; normal: boolean }
  | ({ type: "updated" | "revised" | "withdrawn" | "restored"; reading: AlertReading } & Authored)
  | ({ type: "acknowledged" | "resolved" | "reopened" | "noted" | "moved" | "ended" } & Authored)
  | { type: "sent" | "escalated"; unheard?: boolean };

/** One thing that happened, with how the alert stood afterwards. Entries are numbered for each patient, and never change. */
export type JournalEntry = Happening & {
  sequence: number;
  at: number;
  standing: Pick<Alert, "id" | "patientId" | "team" | "rule" | "status" | "danger" | "withdrawn">;
};
