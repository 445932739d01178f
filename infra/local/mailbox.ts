import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { Delivery } from "./fauxqs.ts";

export const receivedMessageSchema = z.object({
  time: z.string(),
  address: z.string(),
  subject: z.string(),
  text: z.string(),
  alerts: z.array(z.object({ id: z.string(), severity: z.string() })),
});

export type ReceivedMessage = z.infer<typeof receivedMessageSchema>;

/** What email addresses and phones would have received, kept in the data directory as one JSON object a line. */
export class Mailbox {
  private readonly path: string;
  private readonly now: () => Date;

  constructor(directory: string, now: () => Date) {
    this.path = join(directory, "messages.jsonl");
    this.now = now;
  }

  receive({ address, subject, text }: Delivery): void {
    const { alertId: id, severity } = JSON.parse(text);
    const message = { time: this.now().toISOString(), address, subject, text, alerts: [{ id, severity }] };
    appendFileSync(this.path, `${JSON.stringify(message)}\n`);
  }

  /** Oldest first. */
  list(): ReceivedMessage[] {
    const lines = existsSync(this.path) ? readFileSync(this.path, "utf8").split("\n") : [];
    return lines.filter(Boolean).map((line) => JSON.parse(line));
  }
}
