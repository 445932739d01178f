import { Stack } from "aws-cdk-lib";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { CfnConfigurationSet, CfnConfigurationSetEventDestination } from "aws-cdk-lib/aws-ses";
import { Topic } from "aws-cdk-lib/aws-sns";
import { Construct } from "constructs";
import type { Foundation } from "./encryption.ts";
import type { Messaging } from "./messaging.ts";

/** Email by SES, whose bounces and delays come back on the receipts queue. */
export class Email extends Construct {
  readonly configurationSetName: string;
  /** Lets a function send from the stage's sender, and from no other address. */
  readonly sending: PolicyStatement;

  constructor(scope: Construct, id: string, { key }: Foundation, messaging: Messaging, sender: string) {
    super(scope, id);
    const stack = Stack.of(this);
    const configurationSetName = new CfnConfigurationSet(this, "Settings").ref;
    const bounces = new Topic(this, "Bounces", { masterKey: key, enforceSSL: true });
    const bySes = {
      principals: [new ServicePrincipal("ses.amazonaws.com")],
      conditions: { StringEquals: { "aws:SourceAccount": stack.account } },
    };
    key.addToResourcePolicy(
      new PolicyStatement({
        ...bySes,
        sid: "Bounces",
        actions: ["kms:GenerateDataKey*", "kms:Decrypt"],
        resources: ["*"],
      }),
    );
    bounces.addToResourcePolicy(
      new PolicyStatement({ ...bySes, sid: "Bounces", actions: ["sns:Publish"], resources: [bounces.topicArn] }),
    );
    messaging.sendToReceipts("Bounces", bounces, { rawMessageDelivery: true });
    new CfnConfigurationSetEventDestination(this, "Events", {
      configurationSetName,
      eventDestination: {
        enabled: true,
        matchingEventTypes: ["bounce", "reject", "deliveryDelay"],
        snsDestination: { topicArn: bounces.topicArn },
      },
    }).node.addDependency(bounces);

    this.configurationSetName = configurationSetName;
    const arnOf = (resource: string, resourceName: string): string =>
      stack.formatArn({ service: "ses", resource, resourceName });
    this.sending = new PolicyStatement({
      actions: ["ses:SendEmail"],
      // The sender may be verified by address or by domain, and in SES's sandbox each recipient's identity is checked too.
      resources: [arnOf("identity", "*"), arnOf("configuration-set", configurationSetName)],
      conditions: { StringEquals: { "ses:FromAddress": sender } },
    });
  }
}
