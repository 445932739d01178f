import type { SteadybeatConfig } from "./config.ts";

/** Choose one with `-c stage=NAME`; the first is the default. docs/guides/deploy.md explains each field. */
export const STAGES: readonly SteadybeatConfig[] = [
  { stage: "dev", production: false, logRetentionDays: 30 },
  // Synthesis refuses this stage until `alarmEmails` has an address.
  { stage: "production", production: true, reserveConcurrency: true, alarmEmails: [] },
];
