/**
 * The safety promise, written again from its description and sharing no code with the product. Times are in minutes.
 *
 * A history has `readings` ({heard, taken, stamp, side, trusted, clears, discarded}), `alerts` ({id, side, resolved,
 * readings, actions: [{verb, at}]}), `messages` ({at, id, urgent}) and an `end`.
 */

const [HOUR, DAY] = [60, 1440];

const isLate = ({ heard, taken }) => heard - taken > DAY;
const standsAt = (reading, time) => reading.heard <= time && !(reading.discarded <= time);

function isCleared({ readings }, danger, time, stands = standsAt) {
  const follows = ({ taken, heard }) =>
    isLate(danger) ? taken >= danger.taken + HOUR : taken > danger.taken && heard >= danger.heard - 15;
  return readings.some(
    (later) => later.clears.includes(danger.side) && later.trusted && follows(later) && stands(later, time),
  );
}

function isConfirmed({ readings }, danger, time) {
  const confirms = (later) => later.trusted && later.side === danger.side && later.taken > danger.taken;
  return !danger.trusted && readings.some((later) => confirms(later) && standsAt(later, time));
}

/** Whether another doubted danger on the same side came in the day before, and still stood. */
function isSecond(history, danger, time) {
  return history.readings.some(
    (first) =>
      first !== danger &&
      first.side === danger.side &&
      !first.trusted &&
      first.heard + first.transit <= time &&
      danger.heard - first.heard <= DAY &&
      standsAt(first, time) &&
      !isCleared(history, first, time),
  );
}

/** What the team is owed for one danger: a message by `by`, urgent or not, under the clause named. */
function listDuties(history, danger) {
  const { heard, side, trusted, transit } = danger;
  if (side === "symptom") return [{ clause: "no retake could clear it", by: heard, urgent: true }];
  if (trusted && !isLate(danger)) return [{ clause: "trusted", by: heard, urgent: true }];
  const duties = [
    isLate(danger) ? { clause: "late", by: heard + 29, urgent: trusted } : { clause: "doubted", by: heard + HOUR },
  ];
  if (!trusted && !isLate(danger) && isSecond(history, danger, heard + transit)) {
    duties.push({ clause: "second doubted", by: heard + transit, urgent: true });
  }
  return duties.filter(({ by }) => !isCleared(history, danger, by + 1) && !isConfirmed(history, danger, by + 1));
}

const messagesOf = ({ messages }, alert) => messages.filter(({ id }) => id === alert.id);

/** When a clinician resolved the alert, or had discarded any of its readings, or all of them. */
function closingOf({ readings }, alert, pick) {
  const discards = readings
    .filter(({ id }) => alert.readings.includes(id))
    .map(({ discarded = Infinity }) => discarded);
  return Math.min(pick(...discards), ...alert.actions.filter(({ verb }) => verb === "resolve").map(({ at }) => at));
}

/** The acknowledgement that stands at a time: one that no message has followed. */
function acknowledgementAt(history, alert, time) {
  const sentAt = messagesOf(history, alert).findLast(({ at }) => at <= time)?.at;
  return alert.actions.find(({ verb, at }) => verb === "acknowledge" && at >= sentAt && at <= time)?.at;
}

function findBrokenDuty(history, danger, { clause, by, urgent }) {
  if (!standsAt(danger, by + 1)) return [];
  const alerts = history.alerts.filter(({ side }) => side === danger.side);
  const live = alerts.filter(
    (alert) =>
      closingOf(history, alert, Math.max) > by - 2 &&
      messagesOf(history, alert).some((one) => one.urgent && one.at <= by),
  );
  const acknowledgements = live.flatMap((alert) => acknowledgementAt(history, alert, by) ?? []);
  if (acknowledgements.some((at) => by - at < 4 * HOUR + 2)) return [];
  // An urgent alert that is still open is sent again within a quarter of an hour, unless someone answers it first.
  const limit = by + 1 + (live.length > acknowledgements.length ? 15 : 0);
  if (live.some(({ actions }) => actions.some(({ at }) => at >= by - 1 && at <= limit))) return [];
  const told = alerts
    .flatMap((alert) => messagesOf(history, alert))
    .some((message) => message.at >= danger.heard && message.at <= limit && (message.urgent || !urgent));
  if (told || limit > history.end) return [];
  return [acknowledgements.length > 0 && clause === "trusted" ? "further danger" : clause];
}

function findBrokenReminders(history, alert) {
  const sent = messagesOf(history, alert);
  const broken = [];
  const mayStopAt = Math.min(closingOf(history, alert, Math.min), history.end);
  for (const [index, { at, urgent }] of sent.entries()) {
    const next = Math.min(sent[index + 1]?.at ?? Infinity, mayStopAt);
    const acknowledged = alert.actions.find(
      (action) => action.verb === "acknowledge" && action.at >= at && action.at <= next,
    )?.at;
    if (urgent && (acknowledged ?? next) - at > 4 * HOUR) broken.push("unacknowledged");
    if (urgent && next - acknowledged > DAY + 1) broken.push("unresolved");
  }
  const closed = closingOf(history, alert, Math.max);
  if (sent.some(({ at }) => at > closed + 1)) broken.push("stops escalating");
  const byClinician = alert.actions.some(({ verb }) => verb === "resolve");
  if (alert.resolved && !byClinician && sent.some(({ urgent }) => urgent)) broken.push("stays until resolved");
  return broken;
}

/** A message needs a danger behind it that no lasting retake cleared in good time. */
function isFalseAlarm(history, alert) {
  const lasts = (danger) => (reading, time) =>
    reading.discarded === undefined &&
    reading.heard >= danger.heard &&
    reading.heard < time &&
    reading.stamp > danger.stamp;
  const wasNews = (danger, at) =>
    danger.side === alert.side &&
    danger.heard <= at &&
    (danger.side === "symptom" ||
      (danger.trusted && !isLate(danger)) ||
      !isCleared(history, danger, at, lasts(danger)));
  const [first] = messagesOf(history, alert);
  return first !== undefined && !history.readings.some((danger) => wasNews(danger, first.at));
}

/** The clauses of the promise that a history breaks. */
export function findBrokenClauses(history) {
  const dangers = history.readings.filter(({ side }) => side);
  return [
    ...dangers.flatMap((danger) =>
      listDuties(history, danger).flatMap((duty) => findBrokenDuty(history, danger, duty)),
    ),
    ...dangers.flatMap(({ advice }) => (advice ? [] : ["advice"])),
    ...history.alerts.flatMap((alert) => findBrokenReminders(history, alert)),
    ...history.alerts.flatMap((alert) => (isFalseAlarm(history, alert) ? ["false alarm"] : [])),
  ];
}
