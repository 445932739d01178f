import type { TouchFeatures } from "../schema.ts";
import { type Contact, rangeMm } from "./contacts.ts";

/** Each position weighs as long as it was held. The paper weighs events alike, which depends on the screen's rate. */
function varianceMm2({ positions, start, end }: Contact, axis: "x" | "y"): number {
  const shares = positions.map(({ time }, index) => ((positions[index + 1]?.time ?? end) - time) / (end - start));
  const centre = positions.reduce((sum, position, index) => sum + shares[index] * position[axis], 0);
  return positions.reduce((sum, position, index) => sum + shares[index] * (position[axis] - centre) ** 2, 0);
}

/** Murthy and Kotz's feature vector, from what `contactsDuring` gives. Undefined if there is no contact. */
export function touchFeatures(contacts: readonly Contact[]): TouchFeatures | undefined {
  if (contacts.length === 0) return undefined;
  const greatest = (measure: (contact: Contact) => number): number =>
    contacts.reduce((most, contact) => Math.max(most, measure(contact)), 0);
  const features = {
    varianceXMm2: greatest((contact) => varianceMm2(contact, "x")),
    varianceYMm2: greatest((contact) => varianceMm2(contact, "y")),
    rangeXMm: greatest(({ positions }) => rangeMm(positions, "x")),
    rangeYMm: greatest(({ positions }) => rangeMm(positions, "y")),
  };
  return Object.values(features).every(Number.isFinite) ? features : undefined;
}
