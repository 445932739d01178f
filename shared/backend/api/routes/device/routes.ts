import type { Route } from "../../http/route.ts";
import { analysisSettingsRoutes } from "./analysis-settings.ts";
import { deviceRoutes } from "./devices.ts";
import { ownRoutes } from "./own.ts";
import { readingRoutes } from "./readings.ts";
import { recordingRoutes } from "./recordings.ts";
import { reminderRoutes } from "./reminders.ts";
import { signalRoutes } from "./signals.ts";

export const DEVICE_ROUTES: Route[] = [
  ...deviceRoutes,
  ...ownRoutes,
  ...reminderRoutes,
  ...recordingRoutes,
  ...readingRoutes,
  ...signalRoutes,
  ...analysisSettingsRoutes,
];
