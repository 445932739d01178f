/** What the client sends and gets. The API reference has every field: these are the ones that an app needs. */

export interface Reported {
  systolic?: number;
  diastolic?: number;
  pulse?: number;
  unit?: "mmHg" | "kPa";
  /** The monitor's own warnings, such as `body-movement`. */
  flags?: string[];
  /** The user slot, on a shared monitor. */
  user?: number;
  /** It is the monitor's mean of several measurements. */
  average?: boolean;
}

export interface Reading {
  reported?: Reported;
  /** A Blood Pressure Measurement (0x2A35), in place of `reported`. Text is base64. */
  bluetooth?: Uint8Array | DataView | string;
  /** Known names, such as `chest-pain`, and the patient's own words. */
  symptoms?: string[];
  /** On this device's clock, with a UTC offset. Now, if absent. A time in the Bluetooth bytes takes its place. */
  recordedAt?: string;
  /** What the monitor's clock shows now, as in 2026-12-01T08:05:00. It corrects the time in the Bluetooth bytes. */
  monitorClock?: string;
}

/** What a file does not say about itself. Give the device's own reading too, so that it counts even if the file is lost. */
export interface FileHints extends Pick<Reading, "reported" | "symptoms" | "recordedAt"> {
  [hint: string]: unknown;
}

export interface Advice {
  advice?: string;
  adviceCode?: string;
}

export interface Retake {
  message: string;
  /** The care team is told if no usable reading has cleared the doubt by then. */
  by: string;
}

/** The backend's answer about one recording. */
export interface Receipt extends Advice {
  id: string;
  status: "pending" | "judged" | "rejected";
  cause?: string;
  verdict?: "reliable" | "unverified" | "unreliable";
  reasons?: { code: string; message: string; advice: string }[];
  reading?: Pick<Reported, "systolic" | "diastolic" | "pulse">;
  excluded?: "other-user" | "duplicate" | "average";
  retake?: Retake;
}

export interface SentRecording extends Receipt {
  time: string;
  symptoms?: string[];
  clock?: "missing" | "implausible";
}

export interface PressureBounds {
  systolicAtMost?: number;
  diastolicBelow?: number;
  systolicAtLeast?: number;
  diastolicAtLeast?: number;
}

export interface Limits {
  severe?: { systolicAbove: number; diastolicAbove: number; inclusive: boolean };
  low?: { systolicAtMost: number };
  pulse?: { atMost: number; atLeast: number };
  symptoms: { name: string; topic: string; beside?: PressureBounds }[];
  doubtingFlags: string[];
  pastAfterHours: number;
  countUnverified: boolean;
}

/** The answer of `GET /v1/device`. */
export interface DeviceInfo {
  id: string;
  label?: string;
  team: string;
  timeZone: string;
  user?: number;
  limits: Limits;
  advice: Record<string, string>;
  retake?: Retake;
  armCheck?: { screenInches: number };
  reminders?: { stopCode: string };
}

/** What has become of a reading or a file, and what to tell the patient. */
export interface Outcome extends Advice {
  key: string;
  /**
   * Only `delivered` means that the care team has it. One that is `waiting` is sent again until it arrives, and its
   * advice is the client's own. One that is `refused` never will: `problem` says why.
   */
  delivery: "waiting" | "delivered" | "refused";
  /** False while the store cannot hold it, so that a restart would lose it. */
  stored: boolean;
  /** When it was measured, on this device's clock. */
  measuredAt: string;
  settledAt?: string;
  /** In mmHg. */
  reported?: Reported;
  symptoms?: string[];
  retake?: Retake;
  receipt?: Receipt;
  problem?: string;
}
