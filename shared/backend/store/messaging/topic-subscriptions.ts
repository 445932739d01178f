import {
  ConfirmSubscriptionCommand,
  GetSubscriptionAttributesCommand,
  ListSubscriptionsByTopicCommand,
  SetSubscriptionAttributesCommand,
  SubscribeCommand,
  UnsubscribeCommand,
} from "@aws-sdk/client-sns";
import type { Services } from "../../services.ts";
import { filterOf } from "./filters.ts";
import { type Subscription, subscriptionIdOf } from "./subscriptions.ts";

/** About 45 minutes, in place of SNS's three tries in one. SNS allows up to an hour. */
const HTTPS_RETRIES = {
  minDelayTarget: 5,
  maxDelayTarget: 60,
  numRetries: 50,
  numNoDelayRetries: 1,
  numMinDelayRetries: 3,
  numMaxDelayRetries: 40,
  backoffFunction: "exponential",
};

/** A subscription as SNS lists it. One without `arn` awaits confirmation. */
export type TopicSubscription = Pick<Subscription, "protocol" | "address" | "arn">;

const arnIfActive = (text = ""): string | undefined => (text.startsWith("arn:") ? text : undefined);

/** By id. The probe's own subscription is left out. */
export async function listTopicSubscriptions({ sns, settings }: Services): Promise<Map<string, TopicSubscription>> {
  const listed = new Map<string, TopicSubscription>();
  let NextToken: string | undefined;
  do {
    const page = await sns.send(new ListSubscriptionsByTopicCommand({ TopicArn: settings.TOPIC_ARN, NextToken }));
    NextToken = page.NextToken;
    for (const { Protocol: protocol = "", Endpoint: address = "", SubscriptionArn } of page.Subscriptions ?? []) {
      const [id, arn] = [subscriptionIdOf({ protocol, address }), arnIfActive(SubscriptionArn)];
      const awaited = SubscriptionArn === "PendingConfirmation" && !listed.has(id);
      if (address !== settings.RECEIPTS_QUEUE_ARN && (arn || awaited)) listed.set(id, { protocol, address, arn });
    }
  } while (NextToken);
  return listed;
}

/** How a subscription made outside this API is retried is its maker's choice. */
function attributesOf({ settings }: Services, subscription: Subscription): Record<string, string> {
  const FilterPolicy = JSON.stringify(filterOf(subscription));
  if (subscription.outside) return subscription.ownFilter ? {} : { FilterPolicy };
  return {
    FilterPolicy,
    RedrivePolicy: JSON.stringify({ deadLetterTargetArn: settings.RECEIPTS_QUEUE_ARN }),
    ...(subscription.protocol === "https" && { DeliveryPolicy: JSON.stringify({ healthyRetryPolicy: HTTPS_RETRIES }) }),
  };
}

/**
 * Gives the ARN, unless the address must confirm first. The filter is part of the request, so there is no moment at
 * which the address gets every team's alerts.
 */
export async function subscribeToTopic(services: Services, subscription: Subscription): Promise<string | undefined> {
  const { SubscriptionArn } = await services.sns.send(
    new SubscribeCommand({
      TopicArn: services.settings.TOPIC_ARN,
      Protocol: subscription.protocol,
      Endpoint: subscription.address,
      Attributes: attributesOf(services, subscription),
    }),
  );
  return arnIfActive(SubscriptionArn);
}

export async function describeTopicSubscription(
  { sns }: Services,
  SubscriptionArn: string,
): Promise<{ filterPolicy?: string; filtersBody: boolean; guarded: boolean }> {
  const { Attributes = {} } = await sns.send(new GetSubscriptionAttributesCommand({ SubscriptionArn }));
  return {
    filterPolicy: Attributes.FilterPolicy,
    filtersBody: Attributes.FilterPolicyScope === "MessageBody",
    guarded: Attributes.ConfirmationWasAuthenticated === "true",
  };
}

export async function configureTopicSubscription(services: Services, subscription: Subscription): Promise<void> {
  for (const [AttributeName, AttributeValue] of Object.entries(attributesOf(services, subscription))) {
    await services.sns.send(
      new SetSubscriptionAttributesCommand({ SubscriptionArn: subscription.arn, AttributeName, AttributeValue }),
    );
  }
}

/** Confirms on the recipient's behalf, so that only this account can end the subscription. */
export async function confirmTopicSubscription({ sns, settings }: Services, Token: string): Promise<void> {
  await sns.send(
    new ConfirmSubscriptionCommand({ TopicArn: settings.TOPIC_ARN, Token, AuthenticateOnUnsubscribe: "true" }),
  );
}

export async function unsubscribeFromTopic({ sns }: Services, SubscriptionArn: string): Promise<void> {
  await sns.send(new UnsubscribeCommand({ SubscriptionArn }));
}
