export interface TimeOfDay {
  secondsOfDay: number;
  utcOffsetMinutes?: number;
  /** Whether AM or PM was written, so that nothing else may move the hour. */
  hasHalf?: boolean;
}

const CLOCK = /^(\d{1,2})(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,](\d+))?)?)? ?(?:([ap])(?:\.? ?m\.?|$))?(.*)$/;
const OFFSET = /^(?:z|utc|gmt|(?:utc|gmt)? ?([+-])(\d{1,2})(?::?([0-5]\d))?)(?: \(.*\)|\[.*\]| utc| [a-z]{3,4})?$/;

/** Hours east of UTC, for the abbreviations that name one offset alone. CST, IST and BST each name several. */
const ZONE_HOURS = new Map(
  Object.entries({
    ...{ wet: 0, west: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3, jst: 9, kst: 9, hkt: 8, sgt: 8 },
    ...{ est: -5, edt: -4, mdt: -6, pdt: -7, awst: 8, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
  }),
);

/** Other ways to write a clock, each with its plain form. */
const RESPELLINGS: readonly [RegExp, string][] = [
  [/^(?:午前|上午|早上|凌晨|오전|am) ?([\d:時时点分 ]+)$/, "$1 am"],
  [/^(?:午後|下午|晚上|오후|pm) ?([\d:時时点分 ]+)$/, "$1 pm"],
  [/^(\d{1,2})[時时点] ?(\d\d)分(\d\d)秒/, "$1:$2:$3"],
  [/^(\d{1,2})[時时点] ?(\d\d)分?/, "$1:$2"],
  [/π\.?μ\.?$/, "am"],
  [/μ\.?μ\.?$/, "pm"],
  [/^(\d\d)-(\d\d)-(\d\d)(?!\d)/, "$1:$2:$3"],
  [/^(\d\d)(\d\d)(\d\d)(?!\d)/, "$1:$2:$3"],
  [/^(\d\d)(\d\d)(?!\d)|^(\d)(\d\d)(?= ?[ap])/, "$1$3:$2$4"],
  [/^(\d{1,2}) ?(?:uhr|h)$/, "$1:00"],
  [/ ?(?:uhr|uur|hrs?|h)$/, ""],
];

/** Minutes east of UTC for folded text such as `+01:00`, `utc+0200` or `cest`. Otherwise NaN. */
export function parseUtcOffset(text: string): number {
  if (text === "z") return 0;
  const [matched, sign, hours = 0, minutes = 0] = OFFSET.exec(text) ?? [];
  if (!matched || Number(hours) > 14) return 60 * (ZONE_HOURS.get(text) ?? Number.NaN);
  return (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes)) + 0;
}

/** Reads folded text such as `20:15`, `8.15 p.m.`, `20h15` or `2015+01`. */
export function parseTimeOfDay(text: string): TimeOfDay | undefined {
  const plain = /^\d\d?:\d\d(:\d\d)?$/.test(text)
    ? text
    : RESPELLINGS.reduce((spelled, [form, replacement]) => spelled.replace(form, replacement), text);
  const [matched, hours, minutes, seconds = 0, fraction = 0, half, rest] = CLOCK.exec(plain) ?? [];
  // Some apps write 20:15 PM.
  if (!matched || (!minutes && !half) || Number(hours) > (half === "a" ? 12 : 24)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const secondsOfDay = 3600 * hour + 60 * Number(minutes ?? 0) + Number(`${seconds}.${fraction}`);
  const utcOffsetMinutes = rest ? parseUtcOffset(rest.trim()) : undefined;
  if (secondsOfDay > 86_400 || Number.isNaN(utcOffsetMinutes)) return undefined;
  return { secondsOfDay, utcOffsetMinutes, hasHalf: half !== undefined };
}
