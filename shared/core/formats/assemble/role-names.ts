import type { Role } from "../../recording/hints.ts";
import { parseHeading } from "../csv/heading.ts";
import { isUnitName, parseTicksPerSecond } from "./unit-names.ts";

/** What a name says. A `sound` or a lone axis letter needs the file's other names to settle it. */
export type NamedRole = Role | "sound" | "x" | "y" | "z";

const LEAD = "(ml)?(i|ii|iii)|av[rlf]|(m?v|mcl)[1-6]";
/** Columns that describe an ECG, and are not one. */
const ABOUT_ECG = "hr|bpm|rate|rr|peak|beat|qual|stat|flag|off|time|index|count|valid|noise|annot|label|gain|resp";
const NOT_ECG = new RegExp(String.raw`\b(${ABOUT_ECG}|(has|is|no|from|of|edr)\b)`);
const MOTION = "a|acc|accel|accl|acceleration|accelerometer|scg";

/** Each pattern sees a name's words with no spaces, and without words such as "signal" that say nothing. */
const NAMES: readonly [pattern: RegExp, role: NamedRole][] = [
  [
    /^(t|ts|zeit|temps|tiempo|tempo|tijd|elapsed|(elapsed|relative|rel|sample|date|unix|epoch|sensor|device|phone|system)?time(stamps?|s|elapsed)?(sync)?(formatted)?(unix)?|(milli)?secondselapsed)$/,
    "time",
  ],
  [
    /^(p?cuff(p|press?|pressure)?|(pressure|press)(cuff)?|cp|nibp(cuff)?|(manschetten)?druck|pression(brassard)?|presion)\d*$/,
    "cuff",
  ],
  [/^(korotko(ff|v|w)|ksounds?)(sounds?|mic|microphone|audio)?\d*$/, "korotkoff"],
  [new RegExp(`^((chest)?(ecg|ekg|electrocardiogram)(?!.*(${ABOUT_ECG})).*|(lead)?(${LEAD})|lead\\d+)$`), "ecg"],
  [/^(pcg|heartsounds?|phono(cardiogram)?|steth(oscope)?)(mic)?\d*$/, "pcg"],
  [/^(mic|microphone|sound|audio)\d*$/, "sound"],
  [/^scg$/, "accel-z"],
  ...(["x", "y", "z"] as const).flatMap((axis): [RegExp, NamedRole][] => [
    [new RegExp(`^tablet((${MOTION})?${axis})$`), `tablet-${axis}`],
    [new RegExp(`^(cuff|arm|chest|linear)?((${MOTION})${axis}|${axis}(${MOTION}))$`), `accel-${axis}`],
    [new RegExp(`^${axis}$`), axis],
  ]),
];

const EMPTY_WORDS = /\b(signal|data|values?|channel|chan|ch|axis|raw|amplitude|waveform|voltage)\b| /g;

/** Shimmer's software puts the device's name before each signal's, and whether it is calibrated after. */
const SHIMMER_NAME = /^\w{1,40}?_((?:Timestamp|ECG)[\w-]{0,60})_(?:UN)?CAL\b/;

/** A recorder may put anything before the name: its own, a channel's number, or "EEG" before every input. */
const isPrefixedEcg = (words: string): boolean => /^(\S+ ){1,3}e[ck]g[lr]?\d*( |$)/.test(words) && !NOT_ECG.test(words);

export interface SignalName {
  role?: NamedRole;
  unit?: string;
  words: string;
}

export function parseSignalName(name: string): SignalName {
  const { words, unit } = parseHeading(name.replace(SHIMMER_NAME, "$1"), isUnitName);
  const meant = words.replace(EMPTY_WORDS, "");
  const timeUnitIn = (text: string | undefined): boolean =>
    text !== undefined && parseTicksPerSecond(text) !== undefined;
  if (words === "" && timeUnitIn(unit)) return { role: "time", unit, words };
  const role = NAMES.find(([pattern]) => pattern.test(meant))?.[1] ?? (isPrefixedEcg(words) ? "ecg" : undefined);
  // As in "seconds_elapsed".
  const leadingUnit = role === "time" && words.includes(" ") ? words.split(" ").find(timeUnitIn) : undefined;
  return { role, unit: unit ?? leadingUnit, words };
}
