import { DAY, HOUR } from "./world.ts";

/**
 * Judges a played world by what truly happened, and in which order. Of triage it knows only the times in the promise's
 * table, and each patient's limits as numbers. It knows nothing of retakes, clocks or syncs.
 */

function listSidesPast({ reported: { systolic, diastolic }, symptom }, { severe, low, symptom: { usual } }) {
  const excess = Math.max(systolic - severe.systolicAbove, diastolic - severe.diastolicAbove);
  return [
    ...(excess > 0 || (excess === 0 && severe.inclusive) ? ["high"] : []),
    ...(systolic <= low.systolicAtMost ? ["low"] : []),
    ...(symptom === "chest-pain" || (symptom === "breathless" && !usual.includes(symptom)) ? ["symptom"] : []),
  ];
}

const isDiscardedAt = ({ verdicts }, time) => verdicts.findLast(({ at }) => at <= time)?.discards;

/** Whether the patient truly measured again afterwards, was within the limits, and a clinician has left that standing. */
function isOver({ arrivals }, danger, side, time) {
  return arrivals.some(
    (later) =>
      side !== "symptom" &&
      later.time > danger.time &&
      later.at <= time &&
      !later.spouse &&
      !isDiscardedAt(later, time) &&
      !listSidesPast(later, danger.rules).includes(side),
  );
}

/** Whether the team knew, by `by`, of a danger that came at `from`. */
function isKnown({ messages, answers, addresses, officeHours }, side, from, by, urgent) {
  const [sent, answered] = [messages, answers].map((list) => list.filter((one) => one.side === side));
  const isResolved = (id) =>
    answered.some(
      (one) =>
        one.id === id &&
        one.verb === "resolve" &&
        one.at < from &&
        !sent.some((later) => later.id === id && later.at > one.at && later.at <= from),
    );
  const earlier = sent.filter(({ id, at, urgent }) => urgent && at <= by && !isResolved(id));
  // An alert that is unanswered is sent again within a quarter of an hour, or when the team is back.
  const due = by + (earlier.length > 0 ? 16 : 1);
  const reachable =
    addresses.findLast(({ at }) => at <= from).exists &&
    addresses.every(({ at, exists }) => exists || at < from || at > due);
  const limit = reachable
    ? due
    : Math.max(due, addresses.findLast(({ at }, index) => at <= due || !addresses[index - 1].exists).at + 1);
  const isAway = (time) => officeHours && (time % DAY < 8 * HOUR || time % DAY >= 17 * HOUR);
  return (
    sent.some((one) => one.at >= from && one.at <= limit && (one.urgent || !urgent)) ||
    answered.some(({ at }) => at >= from && at <= limit) ||
    answered.some(
      ({ id, at, verb }) => verb === "acknowledge" && at <= from && from - at < 4 * HOUR && !isResolved(id),
    ) ||
    (earlier.length > 0 && (isAway(from) || isAway(by) || isAway(due)))
  );
}

function findLostDangers(played) {
  const dangers = played.arrivals.filter(
    ({ spouse, errs, imported, at, time }) => !spouse && !errs && !(imported && at - time > 6 * DAY),
  );
  return dangers.flatMap((danger) =>
    listSidesPast(danger, danger.rules).flatMap((side) => {
      const { at, spoiled, refused, average, stamp } = danger;
      const isPlain = side === "symptom" || !(spoiled || refused || average || at - stamp > DAY);
      // It falls due on arrival, and again whenever a clinician's verdict changes what is known.
      const verdicts = played.arrivals.flatMap(({ verdicts }) => verdicts.map((verdict) => verdict.at));
      const moments = [at, ...verdicts.filter((time) => time > at && time - at < 6 * DAY)];
      const isLost = moments.some((moment) => {
        const urgent = isPlain && moment === at;
        const by = moment + (urgent ? 0 : HOUR);
        const isDiscarded =
          side !== "symptom" &&
          danger.verdicts.some((one) => one.discards && (one.at >= moment || isDiscardedAt(danger, moment)));
        const isExcused = isDiscarded || (!urgent && [moment, by].some((time) => isOver(played, danger, side, time)));
        return !isExcused && !isKnown(played, side, at, by, urgent);
      });
      return isLost ? `The danger (${side}) in measurement ${danger.number} was not told in time` : [];
    }),
  );
}

function findNeedlessMessages({ healthy, messages, alerts, steps, arrivals }) {
  const faults = healthy && messages.some(({ urgent }) => urgent) ? ["A healthy patient caused an urgent message"] : [];
  for (const { at } of steps.filter(({ send }) => send)) {
    const ids = arrivals.filter((one) => one.at === at).map(({ id }) => id);
    const kinds = alerts.flatMap(({ rule, side, worst }) =>
      side && ids.includes(worst.recordingId) ? `${rule} ${side}` : [],
    );
    const isHandled = steps.some((step) => step.at > at && (step.answer || step.undo || step.discard !== undefined));
    if (!isHandled && new Set(kinds).size < kinds.length)
      faults.push(`The sync at minute ${at} made two alerts of a kind`);
    for (const side of ["high", "low", "symptom"]) {
      const burst = messages.filter((one) => one.side === side && one.at === at);
      if (burst.length > 6) faults.push(`The sync at minute ${at} made ${burst.length} messages (${side})`);
    }
  }
  return faults;
}

export const findFaults = (played) => [...findLostDangers(played), ...findNeedlessMessages(played)];
