import type { AlertStatus } from "../alerts/alert.ts";
import type { Authored, JournalEntry } from "../alerts/journal.ts";
import { emptyHistory } from "../baseline/history.ts";
import type { Receipt, TriageReading } from "../reading.ts";
import type { Danger } from "../rules/dangers.ts";
import type { Episode } from "../rules/episode.ts";
import type { Policy, RuleContext } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";
import type { Severity } from "../rules/severity.ts";

/** A danger, written down as it was judged. It is kept for a week after it fell due, as later events can bear on it. */
export interface Obligation extends Danger {
  heardAt: number;
  /** The team is told then, unless it has been answered. */
  dueAt: number;
  /** It seemed over a day old when it was heard of. */
  late?: boolean;
  told?: boolean;
  /** The reading that reassured, or that showed the same danger and was told in its place. */
  answer?: { id: string; reassures: boolean };
}

export type MessageEvent = "opened" | "worsened" | "recurred" | "escalated" | "moved" | "reopened";

/** All that decides what becomes of an alert. */
export interface AlertState extends Episode {
  id: string;
  rule: RuleName;
  status: AlertStatus;
  /** When it was acknowledged or resolved. */
  handledAt?: number;
  /** The last entry of the journal that a clinician should have seen before they act on it. */
  changed: number;
  danger?: boolean;
  withdrawn?: boolean;
  /** The readings that it rested on until they were revised. */
  revisedIds?: string[];
  /** Stands for what a condition last showed, so that finding the same again changes nothing. */
  shown?: string;
  /** That of its headline. */
  gravity: number;
  /** How its latest reading arrived, and whether that reading was fresh. */
  receipt?: Receipt & { fresh: boolean };
  /** What is waiting to be sent. The number tells it from a message that it replaced. */
  unsent?: { event: MessageEvent; number: number };
  sentAt?: number;
  unheard?: boolean;
  /** How many reminders have followed its last news, and whether any has gone since it was last answered. */
  reminders?: number;
  unanswered?: boolean;
  /** When it is sent again, or opened again if it is acknowledged. */
  remindAt?: number;
}

/** How a patient is looked after. Times are in ms since the epoch. */
export interface Care {
  team: string;
  timeZone: string;
  discharged?: boolean;
  pausedSince?: number;
  pausedUntil?: number;
  reviewOn?: number;
  /** When the enrolment was last changed, so that an older copy of it cannot undo a newer. */
  asOf?: number;
}

/** All that triage remembers of a patient. It is plain data, bounded in size, and holds nothing that a patient wrote. */
export interface TriageState extends Pick<RuleContext, "history" | "watchedSince" | "resetDay" | "symptomDays"> {
  patientId: string;
  policy: Policy;
  care: Care;
  episodes: AlertState[];
  obligations: Obligation[];
  /** Numbers the journal's entries and the messages. */
  sequence: number;
  /** The latest readings and actions that were taken in, with their revisions, so that a repeat changes nothing. */
  seen: [id: string, revision: number][];
}

/** A reading or its revision, and how it reached triage. */
export interface Arrival extends Authored {
  reading: TriageReading;
  /** When it was first heard of, or when it was overruled. */
  receivedAt: number;
  /** The policy in force when it was first heard of, if that has changed since. */
  policy?: Policy;
  /** Only the analysis is new. */
  reprocessed?: boolean;
  /** It comes from a log of past readings. */
  imported?: boolean;
}

export interface ClinicianAction extends Authored {
  type: "acknowledge" | "resolve" | "reopen";
  /** The same for a request that is sent twice. */
  id: string;
  alertId: string;
  /** The last entry of the journal that they saw. The action is refused if the alert has changed since. */
  saw?: number;
  /** The alert, in case it was resolved so long ago that the state has forgotten it. */
  recalled?: AlertState;
}

export type TriageEvent =
  | ({ type: "reading" } & Arrival)
  | ClinicianAction
  | { type: "care"; care: Care; policy: Policy }
  | { type: "baseline-reset"; fromDay: number }
  | { type: "sent"; message: Pick<Message, "alertId" | "number">; unheard?: boolean }
  /** Someone could now hear an alert that reached nobody. */
  | { type: "audible"; alertId: string }
  | { type: "tick" };

export interface Message {
  alertId: string;
  number: number;
  team: string;
  severity: Severity;
  event: MessageEvent;
  /** It falls under the safety promise. */
  danger: boolean;
  /** The team has left it unanswered. */
  unanswered: boolean;
}

/** The state while an event is being applied. Its alerts and obligations are copies, which may be changed in place. */
export interface Step extends TriageState, Omit<RuleContext, "episodes"> {
  journal: JournalEntry[];
}

export function startTriage(patientId: string, care: Care, policy: Policy, watchedSince: number): TriageState {
  const nothing = { episodes: [], obligations: [], sequence: 0, seen: [] };
  return { patientId, care, policy, watchedSince, history: emptyHistory(), ...nothing };
}
