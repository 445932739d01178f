import * as z from "zod";
import { Problem } from "../../shared/backend/api/http/problem.ts";
import { defineRoute, type Route } from "../../shared/backend/api/http/route.ts";
import { type ReceivedMessage, receivedMessageSchema } from "./mailbox.ts";

const TEN_YEARS_MINUTES = 10 * 366 * 24 * 60;

export interface Rehearsal {
  /** Moves the clock on, doing all work as it comes due, and resolves once idle. 0 only waits. */
  passMinutes(minutes: number): Promise<void>;
  /** What each email address or phone would have received, oldest first. */
  messages(): ReceivedMessage[];
}

/** The routes that only the local backend has. */
export function localRoutes({ passMinutes, messages }: Rehearsal, clockMoves: boolean): Route[] {
  return [
    defineRoute({
      method: "POST",
      path: "/local/clock",
      summary: "Move the clock on, doing all work as it comes due",
      roles: ["admin"],
      body: z.strictObject({ minutes: z.number().min(0).max(TEN_YEARS_MINUTES) }),
      answer: z.object({ now: z.string() }),
      async handle({ services, body: { minutes } }) {
        if (minutes > 0 && !clockMoves)
          throw new Problem(409, "This backend keeps the real time. Start it with `serve --clock TIME` to move it.");
        await passMinutes(minutes);
        return { now: services.now().toISOString() };
      },
    }),
    defineRoute({
      method: "GET",
      path: "/local/messages",
      summary: "List what each email address or phone would have received, oldest first",
      roles: ["admin"],
      answer: z.object({ items: z.array(receivedMessageSchema) }),
      async handle({ trail }) {
        trail.waive();
        return { items: messages() };
      },
    }),
  ];
}
