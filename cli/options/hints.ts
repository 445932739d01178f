import { type Command, Option } from "commander";
import { parseUnit } from "../../shared/core/formats/assemble/unit-names.ts";
import { quote } from "../../shared/core/formats/csv/quote.ts";
import { type Hints, hintsSchema } from "../../shared/core/recording/hints.ts";
import { kindSchema } from "../../shared/core/recording/recording.ts";

/** These parsers pass on what they cannot read, for the hints' schema to refuse with its own message. */
const toNumber = (text: string): unknown => (text.trim() === "" ? text : Number(text));

function toUnit(text: string): string {
  const known = parseUnit(text);
  return known?.factor === 1 ? known.unit : text;
}

/** `a=1,b=2` as an object. A name may hold spaces, and commas if no `=` comes before them. */
function parsePairs(text: string, convert: (text: string) => unknown): unknown {
  const pairs = [...text.matchAll(/([^=]+)=([^,=]*)(?:,|$)/gy)];
  if (pairs.map(([pair]) => pair).join("") !== text) return null;
  return Object.fromEntries(pairs.map(([, name, value]) => [name.trim(), convert(value.trim())]));
}

function perChannel(convert: (text: string) => unknown): (text: string) => unknown {
  return (text) => (text.includes("=") ? parsePairs(text, convert) : convert(text));
}

function parseChannels(text: string): unknown {
  if (text.includes("=")) return parsePairs(text, (role) => role.toLowerCase());
  return text.split(",").flatMap((part) => {
    const [, role = part, count = 1] = /^(.*)\*(\d{1,3})$/.exec(part.trim()) ?? [];
    return Array.from({ length: Number(count) }, () => role.trim().toLowerCase());
  });
}

function parseReading(text: string): unknown {
  const [, systolic, diastolic, pulse] = /^([\d.]+)\/([\d.]+)(?:\/([\d.]+))?$/.exec(text) ?? [];
  if (!systolic)
    throw new Error(`--reported ${quote(text)}: expected a reading such as 128/82, or 128/82/66 with the pulse`);
  return { systolic: Number(systolic), diastolic: Number(diastolic), ...(pulse && { pulse: Number(pulse) }) };
}

interface HintFlag {
  flag: string;
  help: string;
  parse?: (text: string) => unknown;
  choices?: readonly string[];
}

const FLAGS: Record<keyof Hints, HintFlag> = {
  kind: {
    flag: "--kind <kind>",
    help: "the kind of recording, if the channels do not imply it",
    choices: kindSchema.options,
  },
  channels: {
    flag: "--channels <roles>",
    help: "each column's role (time,cuff,skip or ecg,pcg*48), or some by name or number (V5=ecg,3=cuff)",
    parse: parseChannels,
  },
  rateHz: { flag: "--rate <hz>", help: "the sampling rate", parse: perChannel(toNumber) },
  unit: {
    flag: "--unit <unit>",
    help: "the unit after scaling (mmHg, or cuff=kPa,accel=g)",
    parse: perChannel(toUnit),
  },
  scale: {
    flag: "--scale <n>",
    help: "a sample is (value - zero) * scale; for the cuff, or as accel=0.004",
    parse: perChannel(toNumber),
  },
  zero: { flag: "--zero <n>", help: "the value that stands for 0", parse: perChannel(toNumber) },
  offsetSeconds: {
    flag: "--offset <seconds>",
    help: "when a channel starts, as pcg=0.012",
    parse: perChannel(toNumber),
  },
  clock: {
    flag: "--clock <name>",
    help: "a channel's separate, unsynchronised clock, as accel=phone",
    parse: perChannel(String),
  },
  timeUnit: { flag: "--time-unit <unit>", help: "the unit of the time column", choices: ["s", "ms", "us", "ns"] },
  timeZone: { flag: "--time-zone <zone>", help: "the zone of a start time that has no UTC offset" },
  recordedAt: { flag: "--recorded-at <time>", help: "when it was recorded, with its UTC offset" },
  reported: {
    flag: "--reported <reading>",
    help: "the device's own reading, as 128/82 or 128/82/66",
    parse: parseReading,
  },
  symptoms: { flag: "--symptoms <list>", help: "what the patient felt, as chest-pain,dizziness" },
};

/** The flags that say what a file does not. */
export function addHintOptions(command: Command): Command {
  for (const { flag, help, parse, choices } of Object.values(FLAGS)) {
    const option = new Option(flag, help).helpGroup("What a file does not say (what it does say stands):");
    if (choices) option.choices(choices);
    // A repeated flag adds to its list.
    if (parse)
      option.argParser((text: string, before?: string) => (before?.includes("=") ? `${before},${text}` : text));
    command.addOption(option);
  }
  return command;
}

export function hintsFromOptions(options: Record<string, unknown>): Hints {
  const given = Object.entries(FLAGS).flatMap(([field, { flag, parse = String }]) => {
    const option = new Option(flag);
    const text = options[option.attributeName()];
    if (text === undefined) return [];
    const parsed = hintsSchema.shape[field as keyof Hints].safeParse(parse(String(text)));
    if (parsed.success) return [[field, parsed.data]];
    throw new Error(`${option.long} ${quote(String(text))}: ${parsed.error.issues[0].message}`);
  });
  return hintsSchema.parse(Object.fromEntries(given));
}
