import { HttpMethods } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import type { Settings } from "../../shared/backend/settings.ts";
import { QUEUE_NAMES, QUEUES, type QueueSetting } from "../../shared/backend/wiring.ts";
import { parseConfig, type SteadybeatConfig } from "../config.ts";
import { Email } from "./email.ts";
import { Encryption } from "./encryption.ts";
import { Functions } from "./functions.ts";
import { Gateway } from "./gateway.ts";
import { Identity } from "./identity.ts";
import { Messaging } from "./messaging.ts";
import { Monitoring } from "./monitoring.ts";
import { permissionsOf } from "./permissions.ts";
import { Storage } from "./storage.ts";

function queueSettings({ queues }: Messaging): Record<QueueSetting, string> {
  return Object.fromEntries(
    QUEUE_NAMES.flatMap((name) => [
      [QUEUES[name].setting, queues[name].queue.queueUrl],
      [QUEUES[name].deadLetterSetting, queues[name].deadLetters.queueUrl],
    ]),
  ) as Record<QueueSetting, string>;
}

/** The whole backend, for a stack of your own. */
export class Steadybeat extends Construct {
  /** The API, and the care team's page. */
  readonly url: string;
  /** The name that the stage's own domain must point to. */
  readonly domainTarget?: string;
  readonly storage: Storage;
  readonly messaging: Messaging;
  readonly identity: Identity;
  readonly functions: Functions;
  readonly monitoring: Monitoring;

  constructor(scope: Construct, id: string, config: SteadybeatConfig) {
    super(scope, id);
    const { foundation } = new Encryption(this, "Encryption", parseConfig(config));
    const gateway = new Gateway(this, "Gateway", foundation);
    const messaging = new Messaging(this, "Messaging", foundation);
    this.url = gateway.urls[0];
    this.domainTarget = gateway.domainTarget;
    this.messaging = messaging;
    this.storage = new Storage(this, "Storage", foundation, messaging.queues.uploads.queue);
    // The patient's page uploads a tablet's recording. Its ticket is what lets it.
    this.storage.bucket.addCorsRule({
      allowedOrigins: gateway.urls,
      allowedMethods: [HttpMethods.PUT],
      allowedHeaders: ["content-type", "x-amz-checksum-sha256"],
    });
    this.identity = new Identity(this, "Identity", foundation, gateway.urls);
    const { emailSender, textPatients } = foundation.config;
    const email = emailSender ? new Email(this, "Email", foundation, messaging, emailSender) : undefined;
    const settings: Settings = {
      TABLE_NAME: this.storage.tableInUse.tableName,
      BUCKET_NAME: this.storage.bucket.bucketName,
      ...queueSettings(messaging),
      RECEIPTS_QUEUE_ARN: messaging.queues.receipts.queue.queueArn,
      ...(email && { EMAIL_SENDER: emailSender, EMAIL_CONFIGURATION_SET: email.configurationSetName }),
      ...(textPatients && { TEXTS_PATIENTS: "true" as const }),
      TOPIC_ARN: messaging.topic.topicArn,
      PUBLIC_URL: this.url,
      UPLOAD_ORIGIN: `https://${this.storage.bucket.bucketRegionalDomainName}`,
      TOKEN_ISSUER: this.identity.pool.userPoolProviderUrl,
      TOKEN_CLIENT_ID: this.identity.client.userPoolClientId,
      SIGN_IN_URL: this.identity.signInUrl,
    };
    const permissions = permissionsOf(this.storage, messaging, foundation.key, email, textPatients);
    this.functions = new Functions(this, "Functions", { foundation, settings, permissions, messaging });
    gateway.route(this.functions.all.api, this.functions.all.page);
    this.monitoring = new Monitoring(this, "Monitoring", foundation, { functions: this.functions, messaging, gateway });
  }
}
