import { CfnOutput, Stack } from "aws-cdk-lib";
import type { Construct } from "constructs";
import type { SteadybeatConfig } from "./config.ts";
import { Steadybeat } from "./constructs/steadybeat.ts";

/** One stage, with the outputs that an admin needs next. */
export class SteadybeatStack extends Stack {
  constructor(scope: Construct, config: SteadybeatConfig) {
    super(scope, `Steadybeat-${config.stage}`, {
      description: "Steadybeat: quality checks and triage of home recordings",
      env: { account: config.account, region: config.region },
      terminationProtection: config.production,
    });
    const { url, domainTarget, identity, messaging, storage } = new Steadybeat(this, "Steadybeat", config);
    new CfnOutput(this, "Url", { value: url, description: "The API, and the care team's page" });
    if (domainTarget)
      new CfnOutput(this, "DomainTarget", { value: domainTarget, description: "Point your domain here" });
    new CfnOutput(this, "UserPoolId", { value: identity.pool.userPoolId, description: "For steadybeat staff" });
    new CfnOutput(this, "AlertTopicArn", { value: messaging.topic.topicArn });
    new CfnOutput(this, "TableName", { value: storage.tableInUse.tableName, description: "The table in use" });
    const { keyArn = "" } = storage.table.encryptionKey ?? {};
    new CfnOutput(this, "KeyArn", { value: keyArn, description: "For restoring the table" });
  }
}
