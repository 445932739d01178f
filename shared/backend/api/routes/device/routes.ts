import type { Route } from "../../http/route.ts";
import { deviceRoutes } from "./devices.ts";
import { recordingRoutes } from "./recordings.ts";
import { signalRoutes } from "./signals.ts";

export const DEVICE_ROUTES: Route[] = [...deviceRoutes, ...recordingRoutes, ...signalRoutes];
