import type { RhythmEvent } from "../../result.ts";

export interface EcgEvent extends RhythmEvent {
  /** Beats or waves a minute, for every kind but a pause. */
  pulse?: number;
}
