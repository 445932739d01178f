import type { DeviceClient, DeviceInfo, Outcome } from "steadybeat/device";
import type { Draft } from "./draft.ts";

/** What every screen of a patient's shares. `info` and `outcomes` are kept up to date. */
export interface Session {
  client: DeviceClient;
  info?: DeviceInfo;
  outcomes: Outcome[];
  draft?: Draft;
  goHome(): void;
  /** As home, without the advice that led to the retake. */
  goMeasureAgain(): void;
}
