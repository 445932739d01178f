import type { Touch } from "../../../recording/touch.ts";
import { movingMean } from "../../../signal/smooth.ts";
import { findSpans, joinSpans, type Span, shiftSpans } from "../../../signal/spans.ts";
import { roundTo } from "../../../signal/statistics.ts";
import { type Reason, toArtifacts } from "../../result.ts";
import type { PostureFindings } from "../findings.ts";
import { movementMargin } from "../model/classifier.ts";
import type { ArmDetails, TouchModel } from "../schema.ts";
import { boundByEvents, type Contact, contactsDuring, followContacts, travelMm } from "../touch/contacts.ts";
import { touchFeatures } from "../touch/features.ts";

/** The paper gives one answer for a session. Placing the movement in time is the project's own, set by hand on simulated sessions. */
const TIMING = {
  rateHz: 20,
  mostSteps: 12_000,
  smoothingSeconds: 0.25,
  /** Speed is the displacement over this long either side. */
  reachSeconds: 0.35,
  shareOfTopSpeed: 0.35,
  /** A burst of speed that covers less of its contact's travel than this is low-amplitude motion. */
  shareOfTravel: 0.3,
  /** A contact is only noise if it went less far than both this share of the furthest and `plainSlideMm`. */
  shareOfFurthestTravel: 0.6,
  plainSlideMm: 10,
  mostContacts: 50,
  joinSeconds: 1,
} as const;

/** The paper's features miss an arm that leaves the screen, since no contact slides. Set by hand. */
const LIFTING = {
  /** More contacts, held for longer, than a finger on a button makes. */
  fewestContacts: 2,
  restingSeconds: 3,
  /** All of an arm's contacts leave within this time. */
  togetherSeconds: 1,
  /** Screens lose a contact for less than this. */
  absentSeconds: 1,
} as const;

const armMoved = (message: string): Reason => ({
  code: "arm-moved",
  message,
  advice: "Let your forearm rest on the tablet until the cuff is empty, and measure again.",
});

function fastestSpans({ positions, start, end }: Contact): Span[] {
  const { smoothingSeconds, reachSeconds, shareOfTopSpeed } = TIMING;
  const rateHz = Math.min(TIMING.rateHz, TIMING.mostSteps / (end - start));
  const length = Math.ceil((end - start) * rateHz) + 1;
  let current = 0;
  const held = Array.from({ length }, (_, index) => {
    while (positions[current + 1]?.time <= start + index / rateHz) current++;
    return positions[current];
  });
  const [x, y] = (["x", "y"] as const).map((axis) =>
    movingMean(
      held.map((position) => position[axis]),
      Math.round((smoothingSeconds * rateHz) / 2),
    ),
  );
  const reach = Math.ceil(reachSeconds * rateHz);
  const speeds = held.map((_, index) => {
    const [before, after] = [Math.max(0, index - reach), Math.min(length - 1, index + reach)];
    return Math.hypot(x[after] - x[before], y[after] - y[before]);
  });
  const top = speeds.reduce((most, speed) => Math.max(most, speed));
  const path = held.map(({ time }, index) => ({ time, x: x[index], y: y[index] }));
  const leastMm = TIMING.shareOfTravel * travelMm(path);
  const spans = findSpans(length, rateHz, (index) => speeds[index] >= shareOfTopSpeed * top).filter(
    (span) => travelMm(path.slice(Math.round(span.start * rateHz), Math.round(span.end * rateHz))) >= leastMm,
  );
  return shiftSpans(spans, start).map((span) => ({ start: Math.min(span.start, end), end: Math.min(span.end, end) }));
}

function findSlides(contacts: readonly Contact[]): Span[] {
  const slid = contacts
    .map((contact) => ({ contact, travel: travelMm(contact.positions) }))
    .sort((a, b) => b.travel - a.travel)
    .slice(0, TIMING.mostContacts)
    .filter(
      ({ travel }, _, [furthest]) =>
        travel >= Math.min(TIMING.plainSlideMm, TIMING.shareOfFurthestTravel * furthest.travel),
    )
    .map(({ contact }) => contact);
  return joinSpans(slid.flatMap(fastestSpans), TIMING.joinSeconds);
}

/** The spans with nothing on the screen that begin, while measuring, as a resting arm leaves it. */
function findLifts(contacts: readonly Contact[], measuring: Span): Span[] {
  const rested = contacts.filter(({ start, end, lifted }) => lifted && end - start >= LIFTING.restingSeconds);
  const touched = joinSpans(contacts);
  return touched
    .map(({ end }, index) => ({ start: end, end: Math.min(measuring.end, touched[index + 1]?.start ?? measuring.end) }))
    .filter(({ start, end }) => start > measuring.start && end - start >= LIFTING.absentSeconds)
    .filter(({ start }) => {
      const leaving = rested.filter(({ end }) => end <= start && start - end <= LIFTING.togetherSeconds);
      return leaving.length >= LIFTING.fewestContacts;
    });
}

/** Whether the forearm lay still on the screen. */
export function assessArm(touch: Touch, span: Span, model: TouchModel): PostureFindings<ArmDetails> {
  const measuring = boundByEvents(touch, span);
  const all = followContacts(touch);
  const contacts = contactsDuring(all, measuring);
  const features = touchFeatures(contacts);
  const basis = { contacts: contacts.length, modelTrainedOn: model.trainedOn };
  if (!features) return { reasons: [], artifacts: [], details: { state: "unknown", ...basis } };

  const margin = movementMargin(model, features);
  const lifts = findLifts(all, measuring);
  const reasons = [
    ...(margin > 0 ? [armMoved("The forearm slid on the tablet during the measurement.")] : []),
    ...(lifts.length > 0 ? [armMoved("The forearm left the tablet during the measurement.")] : []),
  ].slice(0, 1);
  return {
    reasons,
    artifacts: [
      ...toArtifacts("murthy-touch", margin > 0 ? findSlides(contacts) : []),
      ...toArtifacts("arm-lifted", lifts),
    ],
    details: {
      state: reasons.length > 0 ? "moving" : "still",
      ...basis,
      features: {
        varianceXMm2: roundTo(features.varianceXMm2, 3),
        varianceYMm2: roundTo(features.varianceYMm2, 3),
        rangeXMm: roundTo(features.rangeXMm, 2),
        rangeYMm: roundTo(features.rangeYMm, 2),
      },
      margin: roundTo(margin, 3),
    },
  };
}
