import { randomUUID } from "node:crypto";
import { createHandlers } from "../../../infra/local/backend.ts";
import { intercept } from "./api.ts";
import { startTestBackend } from "./backend.ts";

/** Above this, SNS suspends an email subscription until somebody confirms it again. */
const MOST_A_SECOND = 10;

/** The most messages in any one second. */
export function peakRate(messages) {
  const times = messages.map(({ time }) => Date.parse(time));
  return Math.max(0, ...times.map((start) => times.filter((time) => time >= start && time < start + 1000).length));
}

const refusal = (message) => Object.assign(new Error(message), { name: "InvalidParameterException" });

/** SNS takes a second layer of escapes off a policy's values. A bare double quote or backslash matches nothing. */
const asSnsReads = (policy) =>
  JSON.stringify(JSON.parse(policy), (_key, value) => {
    if (typeof value !== "string") return value;
    return /^([^"\\]|\\["\\])*$/.test(value) ? value.replace(/\\(.)/g, "$1") : randomUUID();
  });

/**
 * A test backend whose SNS keeps the rules that the local engine does not: it suspends an address that is sent too
 * much, refuses a bad subject, unescapes filters, and has an address that begins with "unconfirmed" wait for its token.
 * `heardBy(address)` gives what got through.
 */
export async function startStrictBackend(options = {}, changeServices = () => {}) {
  const accepted = new Map();
  const suspended = new Set();
  /** Addresses that await confirmation, with their tokens. */
  const tokens = new Map();
  const guarded = new Set();
  const calls = [];
  const isPending = (address) => suspended.has(address) || tokens.has(address);

  async function keepRules(name, input, send) {
    calls.push(name);
    if (name === "PublishCommand" && !/^[ -~]{1,99}$/.test(input.Subject)) throw refusal("Invalid parameter: Subject");
    if (name === "ConfirmSubscriptionCommand") {
      const [address] = [...tokens].find(([, token]) => token === input.Token) ?? [];
      if (!tokens.delete(address)) throw refusal("Invalid token");
      if (input.AuthenticateOnUnsubscribe === "true") guarded.add(address);
      return {};
    }
    if (input.Attributes?.FilterPolicy) input.Attributes.FilterPolicy = asSnsReads(input.Attributes.FilterPolicy);
    if (input.AttributeName === "FilterPolicy") input.AttributeValue = asSnsReads(input.AttributeValue);
    const answer = await send();
    if (name === "SubscribeCommand" && input.Endpoint.startsWith("unconfirmed")) {
      tokens.set(input.Endpoint, randomUUID().replaceAll("-", ""));
      answer.SubscriptionArn = "pending confirmation";
    }
    for (const listed of answer.Subscriptions ?? [])
      if (isPending(listed.Endpoint)) listed.SubscriptionArn = "PendingConfirmation";
    if (answer.Attributes)
      answer.Attributes.ConfirmationWasAuthenticated = String(guarded.has(answer.Attributes.Endpoint));
    return answer;
  }

  function handlers(services, engines) {
    changeServices(services);
    intercept(services.sns, keepRules);
    engines.onDelivery(async ({ address }) => {
      if (isPending(address)) return;
      const messages = [
        ...(accepted.get(address) ?? []),
        backend.messages().findLast((one) => one.address === address),
      ];
      if (peakRate(messages) > MOST_A_SECOND) suspended.add(address);
      else accepted.set(address, messages);
    });
    return createHandlers(services);
  }

  const backend = await startTestBackend({ ...options, handlers });
  return { ...backend, sns: { calls, suspended, tokens }, heardBy: (address) => accepted.get(address) ?? [] };
}
