/** The table, queues and functions, declared once for the CDK app and the local runner. */

export const TABLE = {
  partitionKey: "pk",
  sortKey: "sk",
  expiryKey: "expiresAt",
  /** All are sparse, and eventually consistent: nothing that must be exact is decided from them. */
  indexes: {
    /** Ordered lists: a patient's recordings, a team's patients and alerts. */
    list: { partitionKey: "listKey", sortKey: "listOrder", projection: "ALL" },
    /** Items with work outstanding, by when the sweep should look at them. */
    due: { partitionKey: "dueShard", sortKey: "dueAt", projection: "KEYS_ONLY" },
    /** A patient's recordings by when they last changed, for FHIR's `_lastUpdated`. */
    changes: { partitionKey: "pk", sortKey: "changeOrder", projection: "KEYS_ONLY" },
  },
} as const;

export const UPLOAD_PREFIX = "uploads/";

/** Set by hand, with room over the peaks of `npm run bench -- functions`. API Gateway waits 30 s at most. */
export const FUNCTIONS = {
  api: { timeoutSeconds: 29, memoryMb: 2048 },
  page: { timeoutSeconds: 5, memoryMb: 256 },
  analyze: { timeoutSeconds: 120, memoryMb: 3008 },
  triage: { timeoutSeconds: 30, memoryMb: 512 },
  notify: { timeoutSeconds: 30, memoryMb: 512 },
  sweep: { timeoutSeconds: 55, memoryMb: 512 },
  probe: { timeoutSeconds: 30, memoryMb: 512 },
} as const;

export type FunctionName = keyof typeof FUNCTIONS;

/**
 * In the order that work flows. Each setting is the environment variable that holds the queue's URL.
 * An `urgent` queue can hold an emergency: a failed message comes back in seconds, and a backlog sets off an alarm.
 */
export const QUEUES = {
  // One message a batch, so that a file that exhausts memory or time takes no other with it.
  uploads: {
    fifo: false,
    urgent: true,
    consumer: "analyze",
    batchSize: 1,
    setting: "UPLOADS_QUEUE_URL",
    deadLetterSetting: "UPLOADS_DEAD_LETTERS_URL",
  },
  // Apart from `uploads`, so that years of old recordings never stand in front of today's.
  reprocess: {
    fifo: false,
    urgent: false,
    consumer: "analyze",
    batchSize: 1,
    setting: "REPROCESS_QUEUE_URL",
    deadLetterSetting: "REPROCESS_DEAD_LETTERS_URL",
  },
  readings: {
    fifo: true,
    urgent: true,
    consumer: "triage",
    batchSize: 10,
    setting: "READINGS_QUEUE_URL",
    deadLetterSetting: "READINGS_DEAD_LETTERS_URL",
  },
  // The sweep's, apart from `readings`, so that a crowd of silent patients never stands in front of an emergency.
  timers: {
    fifo: true,
    urgent: true,
    consumer: "triage",
    batchSize: 10,
    setting: "TIMERS_QUEUE_URL",
    deadLetterSetting: "TIMERS_DEAD_LETTERS_URL",
  },
  // Names an email address or a phone that has notices waiting.
  notices: {
    fifo: false,
    urgent: true,
    consumer: "notify",
    batchSize: 10,
    setting: "NOTICES_QUEUE_URL",
    deadLetterSetting: "NOTICES_DEAD_LETTERS_URL",
  },
  // What became of messages: the subscriptions' dead letters, SES's bounces and the probe's arrival.
  receipts: {
    fifo: false,
    urgent: false,
    consumer: "notify",
    batchSize: 10,
    setting: "RECEIPTS_QUEUE_URL",
    deadLetterSetting: "RECEIPTS_DEAD_LETTERS_URL",
  },
} as const;

export type QueueName = keyof typeof QUEUES;
export type QueueSetting = (typeof QUEUES)[QueueName]["setting" | "deadLetterSetting"];

export const QUEUE_NAMES = Object.keys(QUEUES) as QueueName[];

/** How often a message is tried before it becomes a dead letter. */
export const MOST_RECEIVES = 5;

/** Log messages that alarms count. */
export const UNHEARD_MESSAGE = "An alert was sent to a team with no active subscription";
export const UNDELIVERED_MESSAGE = "A message did not reach its subscriber";

export const SWEEP_EVERY_SECONDS = 60;

export const PROBE = {
  everyMinutes: 5,
  patientId: "00000000000000000000",
  /** No real team can have this name, which lacks a letter or a digit. */
  team: "~",
  arrivedMessage: "The probe arrived",
} as const;

export const PATIENT_PAGE_PATH = "/me";

/** The paths that the `page` function answers. Every other goes to `api`. */
export const PAGE_PATHS = [
  "/",
  "/app.js",
  "/app.css",
  "/icon.svg",
  "/config.json",
  PATIENT_PAGE_PATH,
  "/me.js",
  "/me.css",
  "/me-worker.js",
  "/me.webmanifest",
] as const;

/** Where `steadybeat login` waits for Cognito's redirect. */
export const LOGIN_CALLBACK_URL = "http://localhost:8976/callback";
