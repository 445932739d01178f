import { createRandom } from "../../../shared/core/signal/random.ts";
import { DAY_MS, HOUR_MS } from "../../../shared/core/time/days.ts";
import { advance } from "../../../shared/core/triage/machine/advance.ts";
import { startTriage } from "../../../shared/core/triage/machine/state.ts";
import { resolvePolicy } from "../../../shared/core/triage/policy.ts";
import { replay, replayPatients } from "../../../shared/core/triage/replay.ts";

export const START = Date.UTC(2026, 0, 1);

export const at = (hours, values = {}) => ({
  patient: "p",
  time: START + hours * HOUR_MS,
  systolic: 120,
  diastolic: 76,
  pulse: 70,
  verdict: "reliable",
  ...values,
});

/** Morning and evening, with a little scatter about the values that `of(day)` gives. */
export function days(count, of = () => ({})) {
  const { normal } = createRandom(7);
  return Array.from({ length: 2 * count }, (_, half) => {
    const reading = at(7 + 12 * half, of(half >> 1));
    return { ...reading, systolic: reading.systolic + normal(0, 3), diastolic: reading.diastolic + normal(0, 2) };
  });
}

export const raised = (readings, overrides, until) => replay(readings, { policy: resolvePolicy(overrides), until });
export const rulesOf = (...given) => raised(...given).map(({ rule }) => rule);
export const only = (name, ...given) => raised(...given).filter(({ rule }) => rule === name);
export const dayOf = ({ time }) => Math.floor((Date.parse(time) - START) / DAY_MS);
export const eventsOf = (readings) => [...replayPatients(readings)].flat().map(({ rule, event }) => `${rule} ${event}`);
export const bad = (values) => ({ verdict: "unreliable", ...values });

export const CARE = { team: "north", timeZone: "UTC" };

export const startPatient = (overrides?, since = START) => startTriage("p", CARE, resolvePolicy(overrides), since);

/**
 * Runs the machine itself, for what `replay` cannot show: a stored state, and a team that handles its alerts.
 * Gives the state, and each notification as its day, its rule and what happened.
 */
export function followPatient(readings, { state = startPatient(), overrides, until = 0, resolveAtOnce = false } = {}) {
  state = { ...state, policy: resolvePolicy(overrides) };
  const told = [];
  function step(event, now) {
    const outcome = advance(state, event, now);
    state = outcome.state;
    for (const { type, found, standing, sequence } of outcome.journal) {
      if (!["opened", "worsened"].includes(type) || found.quiet) continue;
      told.push([Math.floor((now - START) / DAY_MS), standing.rule, type]);
      if (resolveAtOnce) step({ type: "resolve", id: `resolve ${sequence}`, alertId: standing.id }, now);
    }
  }
  for (const { patient: _name, ...values } of readings) {
    const { time } = values;
    const reading = {
      id: String(time),
      revision: 1,
      kind: "blood-pressure",
      day: Math.floor(time / DAY_MS),
      ...values,
    };
    step({ type: "reading", reading, receivedAt: time }, time);
  }
  for (let now = readings.at(-1)?.time + DAY_MS; now <= until; now += DAY_MS) step({ type: "tick" }, now);
  return { state, told };
}
