import type { Reported } from "../../recording/recording.ts";
import { salvageStatement } from "./salvage.ts";

export const salvageReported = (bytes: Uint8Array): Reported | undefined => salvageStatement(bytes).reported;
