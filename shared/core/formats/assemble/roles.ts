import { RecordingError } from "../../recording/errors.ts";
import { type Hints, hintFor, type Role } from "../../recording/hints.ts";
import type { ChannelType, Kind } from "../../recording/recording.ts";
import { quote } from "../csv/quote.ts";
import type { FileSignal, Source } from "../source.ts";
import { parseSignalName, type SignalName } from "./role-names.ts";
import { parseUnit } from "./unit-names.ts";

type SignalDescription = Pick<FileSignal, "name" | "type" | "unit">;
type Roles = (Role | undefined)[];

const MOST_NAMES_SHOWN = 8;

export const isChannelType = (role: Role | undefined): role is ChannelType =>
  role !== undefined && role !== "time" && role !== "skip";

export function labelOf({ name }: SignalDescription, at: number): string {
  return name ? quote(name) : `signal ${at + 1}`;
}

function rolesFromNames(names: SignalName[], kind: Kind | undefined): Roles {
  const has = (role: string): boolean => names.some((name) => name.role === role);
  // Two columns called x and y are as likely a time and a value.
  const hasAxes = has("x") && has("y") && has("z");
  const sound = has("cuff") || kind === "blood-pressure" ? "korotkoff" : "pcg";
  return names.map(({ role }): Role | undefined => {
    if (role === "x" || role === "y" || role === "z") return hasAxes ? `accel-${role}` : undefined;
    return role === "sound" ? sound : role;
  });
}

/** A list of roles describes one layout. It is not meant for a file of another width, or whose names say otherwise. */
function listFits(list: Role[], named: Roles, layout: Source["layout"]): boolean {
  const agrees = (role: Role, at: number): boolean => role === "skip" || (named[at] ?? role) === role;
  return list.length === named.length && list.every(agrees) && (layout === "table" || !list.includes("time"));
}

function rolesFromHints(signals: SignalDescription[], names: SignalName[], byName: Record<string, Role>): Roles {
  const roles = new Map(Object.entries(byName).map(([name, role]) => [name.trim().toLowerCase(), role]));
  return signals.map(
    ({ name }, at) => roles.get(name.toLowerCase()) ?? roles.get(names[at].words) ?? roles.get(String(at + 1)),
  );
}

/** With no name to go by: audio is the sound of the hinted kind, and a lone signal in a unit of pressure is a cuff. */
function inferUnnamedRoles(
  roles: Roles,
  signals: SignalDescription[],
  names: SignalName[],
  layout: Source["layout"],
  hints: Hints,
): Roles {
  if (layout === "audio" && hints.kind)
    return roles.map((role) => role ?? (hints.kind === "cardiac" ? "pcg" : "korotkoff"));
  const open = [...roles.keys()].filter((at) => roles[at] !== "time" && roles[at] !== "skip");
  if (open.length !== 1 || roles[open[0]] || names[open[0]].words !== "" || layout === "audio") return roles;
  const unit = parseUnit(signals[open[0]].unit ?? names[open[0]].unit ?? hintFor(hints.unit, "cuff") ?? "")?.unit;
  return unit === "mmHg" || unit === "kPa" ? roles.with(open[0], "cuff") : roles;
}

/** What each signal is for, or undefined for one that nothing identifies. */
export function assignRoles(signals: SignalDescription[], layout: Source["layout"], hints: Hints): Roles {
  if (signals.every(({ type }) => type)) return signals.map(({ type }) => type);
  const names = signals.map(({ name }) => parseSignalName(name));
  const named = rolesFromNames(names, hints.kind);
  if (Array.isArray(hints.channels)) {
    if (listFits(hints.channels, named, layout)) return hints.channels;
    return layout === "audio" && !hints.channels.includes("cuff")
      ? named
      : inferUnnamedRoles(named, signals, names, layout, hints);
  }
  const hinted = rolesFromHints(signals, names, hints.channels ?? {});
  // A hinted role is taken from any signal that has it by name alone, so that a hint can choose among ECG leads.
  const taken = new Set<Role | undefined>(hinted.filter((role) => role !== "pcg"));
  const roles = named.map((role, at) => hinted[at] ?? (role && taken.has(role) ? "skip" : role));
  return inferUnnamedRoles(roles, signals, names, layout, hints);
}

/** The likeliest roles in a file whose names give none. */
export interface RoleAdvice {
  signalAt: number;
  type: "cuff" | "ecg";
  /** A column that could be the clock, and is not named as one. */
  timeAt?: number;
  /** Whether the rate is known without it. */
  isTimed?: boolean;
}

function adviseByUnit(signals: SignalDescription[]): RoleAdvice {
  const isOpen = ({ name }: SignalDescription): boolean => parseSignalName(name).role !== "time";
  const inVolts = signals.findIndex(
    ({ name, unit }) => !/^e[emo]g/i.test(name) && parseUnit(unit ?? "")?.unit.endsWith("V"),
  );
  const signalAt = inVolts < 0 ? Math.max(0, signals.findIndex(isOpen)) : inVolts;
  const unit = parseUnit(signals[signalAt].unit ?? "")?.unit;
  return { signalAt, type: unit === "mmHg" || unit === "kPa" ? "cuff" : "ecg", isTimed: true };
}

/** Every flag that the file then needs, so that the first try works. */
function suggestFlags(
  signals: SignalDescription[],
  hints: Hints,
  { signalAt, type, timeAt, isTimed }: RoleAdvice,
): string {
  const unit = parseUnit(signals[signalAt].unit ?? "")?.unit;
  const role = unit === "mmHg" || unit === "kPa" ? "cuff" : type;
  const usesClock = !isTimed && timeAt !== undefined;
  const flags = [
    `--channels ${usesClock ? `${timeAt + 1}=time,` : ""}${signalAt + 1}=${role}`,
    role === "cuff" && !unit && !hints.unit && "--unit mmHg",
    !isTimed && !usesClock && "and its rate in hertz with --rate",
  ];
  const what = role === "cuff" ? "the cuff's pressure" : "an ECG";
  return `If ${labelOf(signals[signalAt], signalAt)} is ${what}, give ${flags.filter(Boolean).join(" ")}.`;
}

/** The error for a file in which no signal has a role. */
export function noRolesError(
  signals: SignalDescription[],
  layout: Source["layout"],
  hints: Hints,
  advice?: RoleAdvice,
): RecordingError {
  if (signals.length === 0) return new RecordingError("The file holds no signal and no reading.");
  const count = `${signals.length} ${layout === "table" ? "column" : "signal"}${signals.length === 1 ? "" : "s"}`;
  if (Array.isArray(hints.channels) && hints.channels.length !== signals.length)
    return new RecordingError(
      `The file has ${count}, and --channels (hint "channels") lists ${hints.channels.length}.`,
    );
  if (layout === "audio")
    return new RecordingError(
      'A WAV file does not say what it recorded. Give --kind cardiac (hint "kind") for heart sounds, or --channels (hint "channels") with a role for each channel.',
    );
  const names = signals.filter(({ name }) => name).map(({ name }) => quote(name));
  const shown = [...names.slice(0, MOST_NAMES_SHOWN), ...(names.length > MOST_NAMES_SHOWN ? ["…"] : [])].join(", ");
  return new RecordingError(
    `The file has ${count} (${shown || "unnamed"}), and no name says cuff, ECG, heart sound or acceleration. Give the roles with --channels (hint "channels"). ${suggestFlags(signals, hints, advice ?? adviseByUnit(signals))}`,
  );
}
