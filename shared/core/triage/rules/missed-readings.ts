import * as z from "zod";
import type { Kind } from "../../recording/recording.ts";
import { differences } from "../../signal/statistics.ts";
import { DAY_MS } from "../../time/days.ts";
import { type History, lastHeardAt, recentReadings, type Series } from "../baseline/history.ts";
import { conditionRule, type Finding, type RuleContext, type WeakFinding } from "./rule.ts";

/** Set by hand, so that a patient may skip one of their usual readings, and one who never misses a day has three days. */
const HABIT = {
  /** The habit is learned from this many of the latest gaps between days with readings. */
  gaps: 40,
  /** A silence may outlast the usual gap by as long again and a day, up to this many days. */
  mostExtraDays: 14,
  /** The shortest is also the wait for a first reading, which shows that the device works. */
  waitDays: { shortest: 3, longest: 60 },
  /** The wait for a second day of readings. The patient may mean to measure weekly. */
  secondDayDays: 8,
};

const NOUNS = { silence: "reading", "blood-pressure": "blood-pressure reading", cardiac: "chest recording" };

/** The time since anything arrived, or anything of one kind. A discarded reading counts: `poor-quality` watches those. */
interface Silence {
  variant: Kind | "silence";
  from: number;
  waitDays: number;
}

function findLastHeard(history: History, variant: Silence["variant"]): number {
  if (variant !== "silence") return lastHeardAt(history[variant]);
  return Math.max(lastHeardAt(history["blood-pressure"]), lastHeardAt(history.cardiac));
}

/** The days of silence that are out of character. One holiday is no habit, so the very longest gap is left out. */
function findHabitualWait(series: readonly Series[]): number | undefined {
  const heardOn = new Set(series.flatMap(({ days, recent }) => [...days, ...recent].map(({ day }) => day)));
  const gaps = differences([...heardOn].sort((left, right) => left - right)).slice(-HABIT.gaps);
  const gap = gaps.sort((left, right) => right - left).at(gaps.length > 2 ? 1 : 0);
  return gap && Math.min(gap + Math.min(gap + 1, HABIT.mostExtraDays), HABIT.waitDays.longest);
}

/** The silence of one kind while the other goes on. A kind that was tried on one day only is not expected. */
function findKindSilence(context: RuleContext, kind: Kind, other: Series, days?: number): Silence[] {
  const { history, episodes, watchedSince } = context;
  // After a silence of both kinds, the wait starts again when either comes back.
  const told = episodes.findLast(({ variant }) => variant === "silence");
  const resumedAt = told && other.days.find(({ readings }) => readings[0].time > told.from)?.readings[0].time;
  const from = Math.max(watchedSince, lastHeardAt(history[kind]), resumedAt ?? 0);
  const habit = lastHeardAt(other) - from >= DAY_MS && !(told && !told.ended) && findHabitualWait([history[kind]]);
  if (!habit) return [];
  // A fixed wait is the schedule of the cuff. Chest recordings beside it may well be rarer.
  return [{ variant: kind, from, waitDays: kind === "cardiac" ? Math.max(habit, days ?? 0) : (days ?? habit) }];
}

function findSilences(context: RuleContext, days?: number): Silence[] {
  const { now, history, watchedSince } = context;
  const { "blood-pressure": cuff, cardiac: chest } = history;
  const heardAt = findLastHeard(history, "silence");
  const from = Math.max(watchedSince, heardAt);
  let waitDays = days ?? HABIT.waitDays.shortest;
  // The habit is worked out only once the shortest wait is over, which is seldom.
  if (days === undefined && now >= from + waitDays * DAY_MS) {
    waitDays = findHabitualWait([cuff, chest]) ?? (heardAt >= watchedSince ? HABIT.secondDayDays : waitDays);
  }
  const whole: Silence = { variant: "silence", from, waitDays };
  if (cuff.recent.length === 0 || chest.recent.length === 0) return [whole];
  return [
    whole,
    ...findKindSilence(context, "blood-pressure", chest, days),
    ...findKindSilence(context, "cardiac", cuff, days),
  ];
}

const dueAtOf = ({ from, waitDays }: Silence): number => from + waitDays * DAY_MS;

const countDays = (ms: number): string => (ms < 2 * DAY_MS ? "a day" : `${Math.floor(ms / DAY_MS)} days`);

function reportSilence({ now, history, watchedSince }: RuleContext, { variant, waitDays }: Silence): Finding {
  const readings = (variant === "silence" ? recentReadings(history) : history[variant].recent).slice(-1);
  const heardAt = findLastHeard(history, variant);
  const silentDays = Math.floor((now - (readings.length > 0 ? heardAt : watchedSince)) / DAY_MS);
  const span = countDays(silentDays * DAY_MS);
  const resumed =
    watchedSince - heardAt >= DAY_MS
      ? ` Monitoring began, or resumed after a pause, ${countDays(now - watchedSince)} ago.`
      : "";
  return {
    variant,
    severity: "warning",
    summary:
      readings.length > 0 ? `No ${NOUNS[variant]} for ${span}.${resumed}` : `No reading in ${span} of monitoring.`,
    time: now,
    since: now,
    readings,
    grades: [],
    figures: { silentDays },
    limits: { days: waitDays },
  };
}

export const missedReadings = conditionRule({
  name: "missed-readings",
  schema: z.object({
    days: z.int().min(1).max(90).optional().describe("A fixed wait. Without it, the wait follows the patient's habit"),
  }),
  defaults: {},
  resolvesItself: true,
  dueAt: (context, { days }) =>
    Math.min(
      ...findSilences(context, days)
        .map(dueAtOf)
        .filter((at) => at > context.now),
    ),
  judge(context, { days }) {
    const { now, history, episodes, watchedSince } = context;
    const found = new Map<string, Finding | WeakFinding>();
    for (const silence of findSilences(context, days)) {
      if (now >= dueAtOf(silence)) found.set(silence.variant, reportSilence(context, silence));
    }
    for (const { rule, variant, from, ended } of episodes) {
      if (ended || rule !== "missed-readings") continue;
      if (from <= Math.max(watchedSince, findLastHeard(history, variant as Silence["variant"]))) continue;
      // What was told stays one alert, though the habit has since grown. A patch is worn for a time, so its end is told once.
      const isKept = found.has(variant) ? variant === "cardiac" : days === undefined || variant !== "silence";
      if (isKept) found.set(variant, { variant, faint: true });
    }
    return [...found.values()];
  },
});
