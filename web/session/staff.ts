const names = new Map<string, string>();
let signedInAs = "";

export const ownId = (): string => signedInAs;

export function setOwnId(id: string): void {
  signedInAs = id;
}

export const isNamed = (id: string): boolean => names.has(id);

export function learnNames(learned: Record<string, string>): void {
  for (const [id, name] of Object.entries(learned)) names.set(id, name);
}

/** For a record that others may read, as on paper. */
export function staffName(id: string): string {
  return names.get(id) ?? (id === signedInAs ? "you" : "a colleague");
}

/** Without an id, it was Steadybeat itself. */
export function actorName(id: string | undefined): string {
  if (id === undefined) return "Steadybeat";
  return id === signedInAs ? "you" : staffName(id);
}
