export interface Tokens {
  access: string;
  refresh?: string;
  /** By this browser's clock, so that a wrong clock does no harm. */
  expiresAtMs?: number;
  /** What the sign-in service calls the user. */
  name?: string;
}

export interface SignInAttempt {
  state: string;
  verifier: string;
}

interface Kept {
  tokens: Tokens;
  attempt: SignInAttempt;
  /** The view to open after signing in. */
  destination: string;
  /** Opens the count of urgent alerts and nothing else. It outlasts a session that ends by itself. */
  watch: { token: string; callerId: string; takenAtMs: number };
  /** Set from an idle sign-out until the next sign-in, across the trip to Cognito. */
  idle: true;
  /** Each list's own. It may be a patient's name, so it stays out of the address and the browser's history. */
  searches: Record<string, string>;
  /** Unsaved notes, by author and then by topic. */
  drafts: Record<string, Record<string, string | undefined>>;
}

/** Session storage lasts through a reload and the trip to Cognito, and ends with the tab. */
export function recall<Name extends keyof Kept>(name: Name): Kept[Name] | undefined {
  return JSON.parse(sessionStorage.getItem(`steadybeat.${name}`) ?? "null") ?? undefined;
}

export function keep<Name extends keyof Kept>(name: Name, value: Kept[Name]): void {
  sessionStorage.setItem(`steadybeat.${name}`, JSON.stringify(value));
}

/** Recalls a value and forgets it. */
export function take<Name extends keyof Kept>(name: Name): Kept[Name] | undefined {
  const value = recall(name);
  sessionStorage.removeItem(`steadybeat.${name}`);
  return value;
}
