import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { Services } from "../../shared/backend/services.ts";
import { getDispatch } from "../../shared/backend/store/messaging/notices.ts";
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
  private readonly services: Services;

  constructor(directory: string, services: Services) {
    this.path = join(directory, "messages.jsonl");
    this.services = services;
  }

  async receive({ address, subject, text, attributes }: Delivery): Promise<void> {
    // A subscription that the sweep has yet to take over gets an alert's JSON.
    const alerts = attributes.dispatch
      ? ((await getDispatch(this.services, attributes.dispatch))?.alerts ?? [])
      : [{ id: JSON.parse(text).alertId, severity: attributes.severity }].filter(({ id }) => id);
    const message = { time: this.services.now().toISOString(), address, subject, text, alerts };
    appendFileSync(this.path, `${JSON.stringify(message)}\n`);
  }

  /** Oldest first. */
  list(): ReceivedMessage[] {
    const lines = existsSync(this.path) ? readFileSync(this.path, "utf8").split("\n") : [];
    return lines.filter(Boolean).map((line) => JSON.parse(line));
  }
}
