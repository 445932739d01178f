import { createRandom } from "../../../shared/core/signal/random.ts";

/**
 * Makes up a world: what a patient's pressures and symptoms truly were and when, how their devices stamped and sent them,
 * and what the clinic did. Times are in minutes from the start. It shares no code with triage.
 *
 * What it never does is a limit of the promise, and `docs/reference/alerts.md` lists each:
 * - A reading that is undated, from a fast clock or under 15 minutes old arrives after an earlier sync's later one.
 * - A clock is set back by less than an hour.
 * - A healthy patient's devices show two false extremes.
 */

export const [HOUR, DAY] = [60, 1440];

const PRESSURES = { normal: [118, 76], near: [176, 114], high: [215, 130], higher: [245, 145], low: [78, 48] };

const LIMITS = [
  {},
  { preset: "pregnancy" },
  { rules: { severe: { systolicAbove: 230, diastolicAbove: 140 }, low: { systolicAtMost: 70, diastolicBelow: 40 } } },
  { rules: { symptom: { usual: ["breathless"] } } },
];

/** Each gives the stamp for a true time. A stopped clock and one that restarts keep no order. */
const CLOCKS = {
  right: () => (time) => time,
  slow: (pick) => {
    const behind = pick(20, 3 * HOUR, 30 * HOUR, 60 * DAY, 500 * DAY);
    return (time) => time - behind;
  },
  fast: (pick) => {
    const ahead = pick(7, 3 * HOUR, 3 * DAY);
    return (time) => time + ahead;
  },
  stopped: (pick) => {
    const at = -pick(2 * HOUR, 3 * DAY, 500 * DAY);
    return () => at;
  },
  restarts: (pick) => () => `2000-01-01T00:00:${pick(20, 30, 40, 50)}Z`,
  absent: () => () => undefined,
};

export function makeWorld(seed) {
  const random = createRandom(seed);
  const chance = (share) => random.uniform(0, 1) < share;
  const pick = (...choices) => choices[Math.floor(random.uniform(0, choices.length))];
  const healthy = chance(0.2);
  const devices = [0, 1].map((number) => {
    const kind = pick("right", "right", "right", ...Object.keys(CLOCKS));
    return { number, kind, clock: CLOCKS[kind](pick), setBack: 0 };
  });
  const steps = [];
  let [now, count, hasErred, latestSent] = [0, 0, false, -Infinity];

  function measure(device, time) {
    const spouse = chance(0.08);
    const truth = healthy ? "normal" : pick("normal", "normal", "normal", "near", "high", "high", "higher", "low");
    const spoiled = chance(0.4);
    const errs = healthy && !hasErred && (spoiled || spouse) && chance(0.5);
    hasErred ||= errs;
    const [systolic, diastolic] = PRESSURES[errs ? "high" : truth];
    const symptom = healthy ? "No chest pain" : pick("chest-pain", "breathless");
    const stamp = device.clock(time);
    return {
      number: count++,
      device: device.number,
      time,
      stamp: typeof stamp === "number" ? stamp - device.setBack : stamp,
      // The pulse differs each time, so that no reading is a copy of another.
      reported: { systolic, diastolic, pulse: 55 + (count % 60) },
      symptom: !spouse && chance(0.1) ? symptom : undefined,
      average: !spouse && chance(0.06),
      spouse,
      spoiled,
      errs,
    };
  }

  function sync() {
    const device = pick(...devices);
    const keepsOrder = !["absent", "fast"].includes(device.kind);
    const gaps = Array.from({ length: pick(1, 1, 1, 1, 2, 3, 10) }, () => pick(2, 10, 10 * HOUR, 3 * DAY));
    let time = now - (keepsOrder && chance(0.25) ? pick(20, HOUR, 5 * HOUR, 2 * DAY) : 0);
    const newestFirst = gaps.flatMap((gap, at) => {
      if (at > 0) time -= gap;
      const passesForLater = time <= latestSent && (!keepsOrder || now - time <= 15);
      return passesForLater ? [] : { ...measure(device, time), refused: chance(0.08) };
    });
    latestSent = Math.max(latestSent, newestFirst[0].time);
    const imported = device.kind === "right" && device.setBack === 0 && chance(0.1);
    const measurements = (chance(0.4) ? newestFirst : newestFirst.toReversed()).map((one) =>
      imported ? { ...one, imported, refused: false } : one,
    );
    steps.push({ at: now, send: chance(0.15) ? [...measurements, ...measurements] : measurements });
    // Its next reading is stamped before this one.
    if (chance(0.08)) device.setBack += pick(3 * HOUR, 2 * DAY, 200 * DAY);
  }

  const CLINIC = [
    () => ({ answer: "acknowledge" }),
    () => ({ answer: pick("acknowledge", "resolve") }),
    () => ({ discard: count - 1 - pick(0, 0, 1, 2) }),
    () => (healthy ? { pause: true } : { undo: true }),
    () => ({ limits: pick(...LIMITS) }),
    () => pick({ move: true }, { pause: true }, { suggestion: true }),
    () => ({ address: pick("none", "urgent", "all") }),
  ];

  steps.push({ at: 0, limits: pick({}, {}, ...LIMITS), address: pick("all", "all", "all", "urgent", "none") });
  for (let left = pick(3, 6, 12); left > 0; left--) {
    now += pick(2, 2, 5, 12, 20, 45, 70, 300, 800, 1500);
    if (chance(0.6)) sync();
    else steps.push({ at: now, ...pick(...CLINIC)() });
  }
  steps.push({ at: now + 90, address: "all" });
  return { healthy, officeHours: chance(0.25), steps, end: now + 120 };
}

/** Every day from 08:00 to 17:00 UTC. Each world starts at midnight. */
export const OFFICE_HOURS = {
  timeZone: "UTC",
  days: ["mon", "tue", "wed", "thu", "fri", "sat", "sun"],
  from: "08:00",
  to: "17:00",
};

/** Plays a world in a clinic, which is the machine alone or the whole backend. Gives all that the oracle needs. */
export async function playWorld(world, clinic) {
  const [arrivals, answers, addresses] = [new Map(), [], []];
  let now = 0;
  for (const step of [...world.steps, { at: world.end }]) {
    await clinic.wait(step.at - now);
    now = step.at;
    if (step.limits) await clinic.setLimits(step.limits);
    if (step.suggestion) await clinic.takeSuggestion();
    if (step.address) addresses.push({ at: now, exists: step.address !== "none" });
    if (step.address) await clinic.setAddress(step.address);
    if (step.move) await clinic.move();
    if (step.pause) await clinic.pause();
    for (const measurement of step.send ?? []) {
      const arrival = { ...measurement, at: now, rules: await clinic.getRules(), verdicts: [] };
      const id = await clinic.send(measurement);
      if (!arrivals.has(measurement.number)) arrivals.set(measurement.number, { ...arrival, id });
    }
    const judged = [...arrivals.values()].filter(({ refused }) => !refused);
    const overruled = step.undo
      ? judged.findLast(({ verdicts }) => verdicts.at(-1)?.discards)
      : judged.find(({ number }) => number === step.discard);
    if (overruled) {
      await clinic.overrule(overruled.id, step.undo ? "unverified" : "unreliable");
      overruled.verdicts.push({ at: now, discards: !step.undo });
    }
    for (const { id, status, side } of step.answer ? await clinic.listAlerts() : []) {
      if (status === "resolved" || (step.answer === "acknowledge" && status !== "open")) continue;
      await clinic.answer(id, step.answer);
      answers.push({ at: now, id, side, verb: step.answer });
    }
  }
  const alerts = await clinic.listAlerts();
  const messages = clinic.listMessages().map((one) => ({ ...one, side: alerts.find(({ id }) => id === one.id).side }));
  return { ...world, arrivals: [...arrivals.values()], answers, addresses, alerts, messages };
}

/** Which way the patient is in danger, as a nurse would read it off an alert. */
export function sideOf({ rule, worst }) {
  if (rule === "symptom") return worst && "symptom";
  if (["severe", "low", "unconfirmed-extreme"].includes(rule)) return worst.systolic > 150 ? "high" : "low";
}
