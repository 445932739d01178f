import { ok } from "node:assert";
import { DAY_MS, isoTime, MINUTE_MS } from "../../../shared/core/time/days.ts";
import { chooseRecordingTime } from "../../../shared/core/time/device-clock.ts";
import { project } from "../../../shared/core/triage/alerts/projection.ts";
import { advance } from "../../../shared/core/triage/machine/advance.ts";
import { startTriage } from "../../../shared/core/triage/machine/state.ts";
import { resolvePolicy } from "../../../shared/core/triage/policy.ts";
import { suggestPolicy } from "../../../shared/core/triage/suggestion.ts";
import { OFFICE_HOURS, sideOf } from "./world.ts";

export const WORLD_START = Date.UTC(2031, 2, 7);

export const toRecordedAt = (stamp, start) => (typeof stamp === "number" ? isoTime(start + stamp * MINUTE_MS) : stamp);

/** A clinic that is the pure machine and nothing else. With `repeats`, each event comes twice, and must change nothing. */
export function startMachineClinic({ officeHours }, repeats = false) {
  const teams = officeHours ? { hours: OFFICE_HOURS } : {};
  let [care, own, now, wakeAt, address] = [{ team: "north", timeZone: "UTC" }, {}, WORLD_START, Infinity, "none"];
  let state = startTriage("p", care, resolvePolicy(teams), now);
  const [alerts, readings, messages] = [new Map(), new Map(), []];

  function step(event) {
    const outcome = advance(state, event, now);
    ({ state, wakeAt } = outcome);
    if (repeats) {
      const again = advance(state, event, now);
      ok(
        JSON.stringify([again.state, again.journal]) === JSON.stringify([state, []]),
        `A repeated ${event.type} changed something`,
      );
    }
    for (const entry of outcome.journal)
      alerts.set(entry.standing.id, project(alerts.get(entry.standing.id), entry).alert);
    const [message] = outcome.messages;
    if (!message) return;
    const urgent = message.severity === "urgent";
    const heard = address === "all" || (address === "urgent" && (urgent || message.danger));
    if (heard) messages.push({ at: (now - WORLD_START) / MINUTE_MS, id: message.alertId, urgent });
    step({ type: "sent", message, unheard: !heard || undefined });
  }

  function changeCare(change, limits = own) {
    [care, own] = [{ ...care, ...change }, limits];
    step({ type: "care", care, policy: resolvePolicy(teams, own) });
  }

  function takeIn({ number, device, stamp, reported, symptom, spouse, spoiled, refused, average, imported }) {
    const [recordedAt, receivedAt] = [toRecordedAt(stamp, WORLD_START), isoTime(now)];
    const { time, clock, clockAhead } = chooseRecordingTime(recordedAt, { receivedAt, imported });
    const reading = {
      id: `measurement ${number}`,
      revision: 1,
      kind: "blood-pressure",
      time: Date.parse(time),
      day: Math.floor(Date.parse(time) / DAY_MS),
      clock: clockAhead ? "missing" : clock,
      receipt: { deviceId: `device ${device}`, at: now, stamp: recordedAt && Date.parse(recordedAt), imported },
      verdict: spoiled || refused ? "unreliable" : "unverified",
      excluded: spouse ? "other-user" : undefined,
      averaged: average,
      symptoms: symptom && [symptom],
      ...reported,
    };
    if (!readings.has(reading.id))
      readings.set(reading.id, { type: "reading", reading, receivedAt: now, imported, policy: state.policy });
    step(readings.get(reading.id));
    return reading.id;
  }

  return {
    wait(minutes) {
      const until = now + minutes * MINUTE_MS;
      while (wakeAt <= until) {
        now = Math.max(now, wakeAt);
        step({ type: "tick" });
      }
      now = until;
    },
    send: takeIn,
    overrule(id, verdict) {
      const { reading, policy } = readings.get(id);
      const revised = { ...reading, revision: reading.revision + 1, verdict, overruled: true };
      readings.set(id, { type: "reading", reading: revised, receivedAt: now, policy });
      step(readings.get(id));
    },
    answer: (alertId, type) => step({ type, alertId, id: `${type} ${alertId} ${now}` }),
    setLimits: (limits) => changeCare({}, limits),
    takeSuggestion() {
      const { overrides } = suggestPolicy({ ...state, now }, own, Math.floor(now / DAY_MS));
      if (overrides) changeCare({}, overrides);
    },
    move: () => changeCare({ team: care.team === "north" ? "south" : "north" }),
    pause: () => changeCare({ pausedSince: now }),
    setAddress(kind) {
      address = kind;
      for (const { id } of kind === "none" ? [] : state.episodes) step({ type: "audible", alertId: id });
    },
    getRules: () => state.policy.rules,
    listAlerts: () => [...alerts.values()].map((alert) => ({ ...alert, side: sideOf(alert) })),
    listMessages: () => messages,
  };
}
