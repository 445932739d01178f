import { messageOf } from "../../error-text.ts";
import { RecordingError } from "../../recording/errors.ts";
import { type Hints, hintFor } from "../../recording/hints.ts";
import { LIMITS } from "../../recording/limits.ts";
import type { Channel, ChannelType, Kind, Recording } from "../../recording/recording.ts";
import { hasStatement, mergeStatements } from "../../recording/statement.ts";
import type { FileSignal, Source } from "../source.ts";
import { type Calibration, calibrateChannel, unitsThatFit } from "./calibrate.ts";
import { parseSignalName } from "./role-names.ts";
import { assignRoles, isChannelType, labelOf, noRolesError } from "./roles.ts";
import { settleStart } from "./start-time.ts";
import { parseUnit } from "./unit-names.ts";
import { checkCounts, checkPlan, checkSamples, type PlannedChannel } from "./validate.ts";

interface ChosenSignal {
  signal: FileSignal;
  type: ChannelType;
  label: string;
}

interface PreparedChannel {
  planned: PlannedChannel;
  read(): Channel;
}

const LONGEST_NAME = 100;

const isChestType = (type: ChannelType): boolean => type === "ecg" || type === "pcg" || type.startsWith("accel-");

function couldBeCuff({ unit }: FileSignal): boolean {
  return unit === undefined || ["mmHg", "kPa", "raw"].includes(parseUnit(unit)?.unit ?? "");
}

function withoutUndefined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

/** The file's own kind, else the hinted one if the channels can serve it, else the one that they imply. */
function inferKind(types: ChannelType[], source: Source, hints: Hints): Kind {
  const hasReading = hasStatement(source) || hasStatement(hints);
  const [hasCuff, hasChest] = [types.includes("cuff"), types.some(isChestType)];
  const serves = { "blood-pressure": hasCuff || hasReading, cardiac: hasChest };
  const hasHeart = types.includes("ecg") || types.includes("pcg");
  const implied = !hasCuff && (hasHeart || (hasChest && !hasReading)) ? "cardiac" : "blood-pressure";
  // An accelerometer beside a cuff is on the arm, whatever a profile says of the device's other files.
  const hinted = hints.kind === "cardiac" && hasCuff && !hasHeart ? undefined : hints.kind;
  const kind = source.kind ?? (hinted && serves[hinted] ? hinted : implied);
  if (serves[kind]) return kind;
  const has = `This one has ${[...new Set(types)].join(", ") || "no samples"}.`;
  throw new RecordingError(
    kind === "cardiac"
      ? `A cardiac recording needs an ECG, heart sound or acceleration. ${has}`
      : `A blood-pressure recording needs a cuff channel (--channels, hint "channels") or the device's reading (--reported, hint "reported"). ${has}`,
  );
}

/** A channel as it will be, with every fault that a hint could mend named at once. */
function prepareChannel(
  { signal, type, label }: ChosenSignal,
  kind: Kind,
  hasCuff: boolean,
  hints: Hints,
): PreparedChannel {
  const rateHz = signal.rateHz ?? hintFor(hints.rateHz, type);
  const noRate = `The file does not give the sampling rate of the ${type} channel (${label}). Give it in hertz with --rate (hint "rateHz").`;
  const statedUnit = signal.unit ?? (signal.type ? undefined : parseSignalName(signal.name).unit);
  let calibration: Calibration;
  try {
    calibration = calibrateChannel({ type, label, statedUnit }, kind, hasCuff, hints);
  } catch (error) {
    const noRange = signal.isRangeless && "Its header gives it no range, since its minimum and maximum are equal.";
    throw new RecordingError([messageOf(error), noRange, rateHz === undefined && noRate].filter(Boolean).join(" "));
  }
  if (rateHz === undefined) throw new RecordingError(noRate);
  const timing: Hints = signal.type ? {} : hints;
  const planned = {
    type,
    unit: calibration.unit,
    rateHz,
    offsetSeconds: (signal.offsetSeconds ?? 0) + (hintFor(timing.offsetSeconds, type) ?? 0) || undefined,
    clock: signal.clock ?? hintFor(timing.clock, type),
    name: signal.name.slice(0, LONGEST_NAME) || undefined,
    label,
    length: signal.length,
  };
  return { planned, read: () => decodeChannel(signal, planned, calibration) };
}

function decodeChannel(
  signal: FileSignal,
  { label, length: _length, ...described }: PlannedChannel,
  { scale, zero }: Calibration,
): Channel {
  const samples = signal.read();
  if (scale !== 1 || zero !== 0) for (let at = 0; at < samples.length; at++) samples[at] = (samples[at] - zero) * scale;
  const channel = { ...withoutUndefined(described), samples };
  checkSamples(channel, label);
  return channel;
}

function isFlat(samples: Float64Array): boolean {
  const first = samples.find((value) => !Number.isNaN(value));
  return !samples.some((value) => value !== first && !Number.isNaN(value));
}

/**
 * The leads that are not dead, as many as memory allows, for the analysis to choose among. A lead that cannot be read
 * is a fault only if no other can.
 */
function readLeads(leads: ChosenSignal[], room: number, readLead: (lead: ChosenSignal) => Channel): Channel[] {
  const live: Channel[] = [];
  let [dead, fault]: [Channel?, RecordingError?] = [];
  let left = room;
  for (const lead of leads.slice(0, LIMITS.leads)) {
    if (live.length > 0 && lead.signal.length > left) continue;
    try {
      const channel = readLead(lead);
      if (isFlat(channel.samples)) dead ??= channel;
      else left -= live[live.push(channel) - 1].samples.length;
    } catch (error) {
      if (!(error instanceof RecordingError)) throw error;
      fault ??= error;
    }
  }
  if (live.length === 0 && fault) throw fault;
  return live.length === 0 && dead ? [dead] : live;
}

function readChannels(chosen: ChosenSignal[], kind: Kind, hasCuff: boolean, hints: Hints): Channel[] {
  const leads = chosen.filter(({ type }) => type === "ecg");
  const isLong = ({ signal, type }: ChosenSignal): boolean =>
    signal.length / (signal.rateHz ?? hintFor(hints.rateHz, type) ?? Number.NaN) > LIMITS.durationSeconds;
  // A patch's other sensors must not cost it its day of ECG.
  const hasLongEcg = kind === "cardiac" && leads.some(isLong);
  const others = chosen
    .filter((one) => one.type !== "ecg" && !(hasLongEcg && isLong(one)))
    .map((one) => prepareChannel(one, kind, hasCuff, hints));
  const plan = others.map(({ planned }) => planned);
  checkPlan(plan, kind);
  const room = plan.reduce<number>((left, { length }) => left - length, LIMITS.samplesWithSpareLeads);
  const ecgs = readLeads(leads, room, (lead) => {
    const { planned, read } = prepareChannel(lead, kind, hasCuff, hints);
    checkPlan([...plan, planned], kind);
    return read();
  });
  return others.map(({ read }) => read()).toSpliced(chosen.indexOf(leads[0]), 0, ...ecgs);
}

/** Turns what a file holds into a recording: the one place where hints are applied and every format is checked. */
export function assembleRecording(source: Source, hints: Hints): Recording {
  const roles = assignRoles(source.signals, source.layout, hints);
  const known = source.signals.flatMap((signal, at): ChosenSignal[] => {
    const type = roles[at];
    return isChannelType(type) ? [{ signal, type, label: labelOf(signal, at) }] : [];
  });
  // A hinted reading must not pass for the whole recording while the file's signals go unread.
  if (known.length === 0 && (source.signals.length > 0 || !(hasStatement(source) || hasStatement(hints))))
    throw noRolesError(source.signals, source.layout, hints);
  const empty = known.find(({ signal, type }) => signal.length === 0 && (type === "cuff" || known.length === 1));
  if (empty) throw new RecordingError(`The ${empty.type} channel (${empty.label}) has no samples.`);

  const filled = known.filter(({ signal }) => signal.length > 0);
  const kind = inferKind(
    filled.map(({ type }) => type),
    // Judged as cardiac, a measurement whose cuff went unrecognised would be lost in silence.
    hints.kind === "blood-pressure" && source.signals.some((signal, at) => !roles[at] && couldBeCuff(signal))
      ? { ...source, kind: hints.kind }
      : source,
    hints,
  );
  const fitting = filled.filter(({ type }) => kind === "blood-pressure" || isChestType(type));
  const serves = ({ signal, type }: ChosenSignal): boolean =>
    !signal.isRangeless ||
    (!fitting.some((other) => other.type === type && !other.signal.isRangeless) &&
      (type === "cuff" || unitsThatFit(type, kind).includes("raw")));
  const chosen = fitting.filter(serves);
  checkCounts(chosen);

  const hasCuff = filled.some(({ type }) => type === "cuff");
  const channels = readChannels(chosen, kind, hasCuff, hints);
  const recordedAt = settleStart(source.startedAt, hints);
  return withoutUndefined({
    kind,
    recordedAt,
    channels,
    ...mergeStatements(source, hints),
    touch: source.touch,
    cutShort: source.cutShort,
  });
}
