/** Where the user was in each view, so that going in and coming back loses nothing. It ends with the session. */

interface Place {
  /** With its filters. */
  href: string;
  scrollY: number;
  focused?: string;
}

const LISTS: Record<string, string> = {
  "/alerts": "Alerts",
  "/patients": "Patients",
  "/report": "Report",
  "/admin": "Enrolment",
};

const places = new Map<string, Place>();
const openedOut = new Map<string, number>();
let lastList: string | undefined;

export function leavePlace(path: string, place: Place): void {
  places.set(path, place);
}

/** Where to go on from, if this address was left before. A list starts each thing that is opened from it afresh. */
export function enterPlace(path: string, href: string): Place | undefined {
  if (path in LISTS) {
    lastList = path;
    for (const other of places.keys()) if (!(other in LISTS)) places.delete(other);
  }
  const place = places.get(path);
  return place?.href === href ? place : undefined;
}

export function forgetPlace(path: string): void {
  places.delete(path);
}

export function forgetPlaces(): void {
  places.clear();
  openedOut.clear();
  lastList = undefined;
}

/** A view's address, with the filters that it was left with. */
export function hrefOfPlace(path: string): string {
  return places.get(path)?.href ?? `#${path}`;
}

/** The link to the clinical list that the user came from. */
export function findWayBack(fallback: string): [href: string, label: string] {
  const path = lastList && lastList !== "/admin" ? lastList : fallback;
  return [hrefOfPlace(path), LISTS[path]];
}

/** How many items a list at the present address has been opened out to. */
export function countOpenedOut(label: string): number {
  return openedOut.get(`${location.hash} ${label}`) ?? 0;
}

export function openOut(label: string, count: number): void {
  openedOut.set(`${location.hash} ${label}`, count);
}
