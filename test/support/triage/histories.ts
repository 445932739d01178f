import { createRandom } from "../../../shared/core/signal/random.ts";
import { DAY_MS, HOUR_MS } from "../../../shared/core/time/days.ts";
import { advanceTriage, startTriage } from "../../../shared/core/triage/engine/engine.ts";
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

/**
 * Runs the engine itself, for what `replay` cannot show: a stored state, and a team that handles its alerts.
 * Gives the state, and each notification as its day, its rule and what happened.
 */
export function followPatient(
  readings,
  { state = startTriage(START), overrides, until = 0, resolveAtOnce = false } = {},
) {
  const policy = resolvePolicy(overrides);
  const handlingOf = ({ openedAt }) =>
    resolveAtOnce ? { status: "resolved", resolvedAt: openedAt } : { status: "open" };
  const told = [];
  function advanceTo(now, reading?) {
    const result = advanceTriage(state, { now, policy, handlingOf }, reading && { reading, receivedAt: now });
    state = result.state;
    for (const { type, rule, quiet } of result.changes) {
      if (["opened", "worsened"].includes(type) && !quiet) told.push([Math.floor((now - START) / DAY_MS), rule, type]);
    }
  }
  for (const { patient: _name, ...values } of readings) {
    const day = Math.floor(values.time / DAY_MS);
    advanceTo(values.time, { id: String(values.time), revision: 1, kind: "blood-pressure", day, ...values });
  }
  for (let now = readings.at(-1)?.time + DAY_MS; now <= until; now += DAY_MS) advanceTo(now);
  return { state, told };
}
