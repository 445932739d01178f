import { Refusal } from "../api.ts";
import { h } from "./dom.ts";
import { bullets } from "./parts.ts";
import { Trouble } from "./problems.ts";

interface Guard<Subject> {
  /** The copy that the user has in front of them. */
  seen: Subject;
  reread(): Promise<Subject>;
  /** What has happened to it that the user should know of before they go on. */
  compare(seen: Subject, latest: Subject): string[];
  onLatest?(latest: Subject, seen: Subject): void;
}

export class Conflict extends Trouble {}

/** Set by hand: each further try needs yet another change to have come between. */
const MOST_TRIES = 3;

/**
 * Gives a function that saves a change on the version that the user has seen. If there is a newer one, it throws a
 * `Conflict` that says what differs, and the next call goes by the newer. What does not concern the user is passed over.
 */
export function guardVersion<Subject extends { version?: number }>({
  seen,
  reread,
  compare,
  onLatest,
}: Guard<Subject>) {
  return async <Saved>(save: (current: Subject) => Promise<Saved>): Promise<Saved> => {
    for (let tries = 1; ; tries++) {
      try {
        return await save(seen);
      } catch (error) {
        if (!(error instanceof Refusal && error.status === 409) || tries === MOST_TRIES) throw error;
        const [before, latest] = [seen, await reread()];
        if (latest.version === before.version) throw error;
        seen = latest;
        onLatest?.(latest, before);
        const news = compare(before, latest);
        const content = [bullets(news), h("p", {}, "To go ahead all the same, press the button again.")];
        if (news.length > 0)
          throw new Conflict("This has changed since you opened it, so nothing was saved.", { content });
      }
    }
  };
}
