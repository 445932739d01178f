import type { Alert, AlertReading, AlertStatus, Explanation } from "../alerts/alert.ts";
import type { TriageReading } from "../reading.ts";
import type { Episode, EpisodeId, Side } from "../rules/episode.ts";
import type { RuleContext } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";

/** What people have done about an episode's alert. */
export interface Handling {
  status: AlertStatus;
  resolvedAt?: number;
}

export interface FindingChange {
  type: "opened" | "worsened" | "joined";
  rule: RuleName;
  seenAt: number;
  explanation: Explanation;
  /** Its readings add to the alert's. Otherwise they replace them. */
  adds: boolean;
  quiet?: Alert["quiet"];
  side?: Side;
  /** The reading that met a rule on single readings, whether it counts or not. */
  subject?: AlertReading;
  /** It falls under the safety promise. */
  danger?: boolean;
  /** The team has not been told of this reading's danger. */
  untold?: boolean;
  /** The status on which the choice to join rested. */
  assumed?: AlertStatus;
}

/** What must be done to an alert. */
export type AlertChange = { episode: EpisodeId; at: number } & (
  | FindingChange
  | { type: "ended"; resolves: boolean }
  | { type: "revised"; reading: AlertReading; withdrawn?: boolean }
  | { type: "followed"; reading: AlertReading; normal: boolean }
);

/** One step of the engine while it is being worked out. */
export interface Step extends RuleContext {
  episodes: Episode[];
  episodeCount: number;
  doubts: Doubt[];
  changes: AlertChange[];
  handlingOf(episode: EpisodeId): Handling;
}

/** How what the engine is looking at reached it. */
export interface Arrival {
  /** When it was first heard of. */
  receivedAt: number;
  /** Only the analysis is new. */
  reprocessed?: boolean;
  /** It comes from a log of past readings. */
  imported?: boolean;
}

/** A reading with a danger that is doubted or late, for as long as later readings can bear on it. */
export interface Doubt {
  reading: TriageReading;
  heardAt: number;
  /** The team is told then, unless it has been cleared. */
  dueAt: number;
  /** It seemed over a day old when it was received. */
  late: boolean;
  /** The dangers in it that the team has been told of. */
  told: string[];
}
