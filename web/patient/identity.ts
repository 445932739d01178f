import type { Patient } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Child, h } from "../ui/dom.ts";
import { dotted, formatDate } from "../ui/format.ts";

export type Identity = Partial<Pick<Patient, "recordNumber" | "birthDate" | "phone" | "status" | "paused">>;

/** What tells two patients of one name apart. */
export function describeIdentity({ recordNumber, birthDate }: Identity): string {
  return dotted(birthDate && `Born ${formatDate(birthDate)}`, recordNumber && `Record ${recordNumber}`);
}

/** Says whom a dialog is about. */
export function nameWithIdentity(patient: Identity & Pick<Patient, "name">): Child {
  const identity = describeIdentity(patient);
  return [h("bdi", { class: "strong" }, patient.name), identity && ` · ${identity}`];
}

export function phoneLink({ phone }: Identity): Child {
  return (
    phone && h("a", { class: "phone", href: `tel:${phone.replace(/[a-z].*$/i, "").replace(/[^\d+]/g, "")}` }, phone)
  );
}

/** The identity, the phone and any other facts on one line. */
export function identityLine(patient: Identity, ...more: (string | false | undefined)[]): Child {
  const parts = [describeIdentity(patient), phoneLink(patient), dotted(...more)].filter(Boolean);
  return parts.map((part, at) => [at > 0 && " · ", part]);
}

export function statusBadge({ status, paused }: Identity): Child {
  return status === "discharged" ? badge("discharged") : paused && badge("paused");
}
