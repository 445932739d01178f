import type { TriageReading } from "../reading.ts";
import type { Episode, Side } from "../rules/episode.ts";
import type { TriageState } from "./engine.ts";

/** The state as it was stored before the safety promise: it awaited retakes, and its episodes had no side. */
type StateWithRetakes = Omit<TriageState, "doubts"> & {
  retakes: { reading: TriageReading; receivedAt: number; reprocessed?: boolean; dueAt: number; takenBy: number }[];
};

/** The variant of an episode on single readings ended in its side, as "severe-high" does. */
function withSide(episode: Episode): Episode {
  return episode.readingIds ? { ...episode, side: episode.variant.split("-").at(-1) as Side } : episode;
}

/** Opens the state of any release. Each awaited retake keeps its hour. */
export function upgradeTriageState(stored: TriageState | StateWithRetakes): TriageState {
  if ("doubts" in stored) return stored;
  const { retakes, ...state } = stored;
  return {
    ...state,
    episodes: state.episodes.map(withSide),
    doubts: retakes.map(({ reading, receivedAt, dueAt, takenBy }) => ({
      reading,
      heardAt: receivedAt,
      dueAt,
      late: takenBy < receivedAt,
      told: [],
    })),
  };
}
