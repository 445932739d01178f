import type { Alert, AlertReading, AlertStatus, Explanation } from "../alerts/alert.ts";
import type { RuleContext } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";
import type { Episode, EpisodeId } from "./episode.ts";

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
  /** The status on which the choice to join rested. */
  assumed?: AlertStatus;
}

/** What must be done to an alert. */
export type AlertChange = { episode: EpisodeId; at: number } & (
  | FindingChange
  | { type: "ended"; resolves: boolean }
  | { type: "revised"; reading: AlertReading }
);

/** One step of the engine while it is being worked out. */
export interface Step extends RuleContext {
  episodes: Episode[];
  episodeCount: number;
  changes: AlertChange[];
  handlingOf(episode: EpisodeId): Handling;
}

/** How what the engine is looking at reached it. */
export interface Arrival {
  /** A reading is a backlog by its age on receipt: a delay on this side must never silence it. */
  receivedAt: number;
  /** Only the analysis is new, so nobody is told. */
  reprocessed?: boolean;
}
