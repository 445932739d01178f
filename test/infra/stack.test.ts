import { Template } from "aws-cdk-lib/assertions";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { parseConfig } from "../../infra/config.ts";
import { STAGES } from "../../infra/stages.ts";
import { DEVICE_REQUESTS_A_MINUTE } from "../../shared/backend/api/auth/throttle.ts";
import { ROUTES } from "../../shared/backend/api/routes.ts";
import { PAGE_PATHS, PROBE, QUEUES, UNDELIVERED_MESSAGE, UNHEARD_MESSAGE } from "../../shared/backend/wiring.ts";
import { PRODUCTION, synthesize } from "../support/backend/stack.ts";
import RELEASED from "./released-resources.json" with { type: "json" };

const OPTIONS = {
  domain: {
    name: "care.example.com",
    certificateArn: "arn:aws:acm:eu-west-2:111111111111:certificate/example",
    hostedZoneId: "Z0EXAMPLE",
  },
  emailSender: "alerts@example.com",
  uploadRetentionDays: 400,
  tracing: true,
  restoredTableName: "steadybeat-restored",
};

let synthesized;
/** Not production, and with every option. */
let dev;
let keyArn;
beforeAll(() => {
  dev = synthesize({ ...STAGES[0], ...OPTIONS });
  synthesized = synthesize(PRODUCTION);
  keyArn = { "Fn::GetAtt": [synthesized.idOf(synthesized.parts.storage.bucket.encryptionKey), "Arn"] };
}, 600_000);
afterAll(() => {
  for (const stage of [synthesized, dev]) stage.remove();
});

const all = (type) => {
  const resources = synthesized.resourcesOf(type);
  expect(resources.length).toBeGreaterThan(0);
  return resources.map(({ Properties }) => Properties);
};
const allowed = (document, service) =>
  document.Statement.filter(
    ({ Effect, Principal }) => Effect === "Allow" && JSON.stringify(Principal.Service ?? "").includes(service),
  );
const ownAccount = { StringEquals: { "aws:SourceAccount": { Ref: "AWS::AccountId" } } };

describe("data", () => {
  it("is encrypted with the stage's own rotating key", () => {
    const { parts, propertiesOf } = synthesized;
    expect(all("KMS::Key")).toMatchObject([{ EnableKeyRotation: true }]);
    expect(propertiesOf(parts.storage.table).SSESpecification.KMSMasterKeyId).toEqual(keyArn);
    const [rule] = propertiesOf(parts.storage.bucket).BucketEncryption.ServerSideEncryptionConfiguration;
    expect(rule.ServerSideEncryptionByDefault.KMSMasterKeyID).toEqual(keyArn);
    for (const { KmsMasterKeyId } of [...all("SQS::Queue"), ...all("SNS::Topic")])
      expect(KmsMasterKeyId).toEqual(keyArn);
    for (const group of all("Logs::LogGroup")) expect(group).toEqual({ KmsKeyId: keyArn, RetentionInDays: 365 });
  });

  it.each([
    ["S3::Bucket", "S3::BucketPolicy"],
    ["SQS::Queue", "SQS::QueuePolicy"],
    ["SNS::Topic", "SNS::TopicPolicy"],
  ])("reaches each %s over TLS only", (type, policyType) => {
    expect(all(policyType)).toHaveLength(all(type).length);
    for (const { PolicyDocument } of all(policyType)) {
      expect(PolicyDocument.Statement).toContainEqual(
        expect.objectContaining({ Effect: "Deny", Condition: { Bool: { "aws:SecureTransport": "false" } } }),
      );
    }
  });

  it("is private, versioned and recoverable", () => {
    for (const bucket of all("S3::Bucket")) {
      expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
      expect(bucket.VersioningConfiguration.Status).toBe("Enabled");
    }
    expect(all("DynamoDB::Table")).toMatchObject([
      { PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true }, DeletionProtectionEnabled: true },
    ]);
  });

  it("outlives a production stack, and no other", () => {
    for (const type of ["KMS::Key", "DynamoDB::Table", "S3::Bucket", "Cognito::UserPool", "Logs::LogGroup"]) {
      const policies = (stack) => [...new Set(stack.resourcesOf(type).map(({ DeletionPolicy }) => DeletionPolicy))];
      expect([type, policies(synthesized), policies(dev)]).toEqual([type, ["Retain"], ["Delete"]]);
    }
    expect(synthesized.stack.terminationProtection).toBe(true);
  });

  it("is never deleted by a rollback where its protection would make that fail", () => {
    const guarded = Object.values(synthesized.template.Resources).filter(
      ({ Properties }) => Properties?.DeletionProtectionEnabled || Properties?.DeletionProtection === "ACTIVE",
    );
    expect(guarded.map(({ DeletionPolicy }) => DeletionPolicy)).toEqual(["Retain", "Retain"]);
  });
});

describe("AWS's own services, under encryption", () => {
  it.each(["s3.amazonaws.com", "cloudwatch.amazonaws.com"])("%s may use the key for this account", (service) => {
    expect(allowed(all("KMS::Key")[0].KeyPolicy, service)).toMatchObject([
      { Action: ["kms:GenerateDataKey*", "kms:Decrypt"], Condition: ownAccount },
    ]);
  });

  it("the logs may use the key", () => {
    expect(allowed(all("KMS::Key")[0].KeyPolicy, "logs.")[0].Action).toEqual(
      expect.arrayContaining(["kms:Encrypt", "kms:Decrypt", "kms:GenerateDataKey*"]),
    );
  });

  it("S3 may announce uploads, from before the bucket exists", () => {
    const { parts, idOf, template } = synthesized;
    const queueArn = { "Fn::GetAtt": [idOf(parts.messaging.queues.uploads.queue), "Arn"] };
    const bucket = template.Resources[idOf(parts.storage.bucket)];
    expect(bucket.Properties.NotificationConfiguration.QueueConfigurations).toMatchObject([
      { Event: "s3:ObjectCreated:*", Queue: queueArn },
    ]);
    const { PolicyDocument } = template.Resources[bucket.DependsOn[0]].Properties;
    expect(allowed(PolicyDocument, "s3.amazonaws.com")).toMatchObject([
      { Action: "sqs:SendMessage", Resource: queueArn, Condition: ownAccount },
    ]);
  });

  it("every alarm may publish to the operators' topic", () => {
    const topic = { Ref: synthesized.idOf(synthesized.parts.monitoring.topic) };
    for (const { AlarmActions } of all("CloudWatch::Alarm")) expect(AlarmActions).toEqual([topic]);
    const { PolicyDocument } = all("SNS::TopicPolicy").find(({ Topics }) => Topics[0].Ref === topic.Ref);
    expect(allowed(PolicyDocument, "cloudwatch.amazonaws.com")).toMatchObject([
      { Action: "sns:Publish", Resource: topic },
    ]);
    expect(all("SNS::Subscription").filter(({ TopicArn }) => TopicArn.Ref === topic.Ref)).toMatchObject([
      { Endpoint: "operations@example.com" },
    ]);
  });
});

it.each(Object.entries(QUEUES))(
  "the %s queue fits its function, and its dead letters are watched",
  (name, { consumer }) => {
    const { parts, propertiesOf, idOf } = synthesized;
    const { queue, deadLetters } = parts.messaging.queues[name];
    const lambda = parts.functions.all[consumer];
    expect(propertiesOf(queue).VisibilityTimeout).toBeGreaterThanOrEqual(6 * propertiesOf(lambda).Timeout);
    expect(propertiesOf(queue).RedrivePolicy.deadLetterTargetArn).toEqual({ "Fn::GetAtt": [idOf(deadLetters), "Arn"] });
    expect(propertiesOf(deadLetters).MessageRetentionPeriod).toBeGreaterThan(
      propertiesOf(queue).MessageRetentionPeriod,
    );
    expect(all("CloudWatch::Alarm").filter((alarm) => JSON.stringify(alarm).includes(idOf(deadLetters)))).toHaveLength(
      1,
    );
    const sources = all("Lambda::EventSourceMapping").filter(({ FunctionName }) => FunctionName.Ref === idOf(lambda));
    expect(sources).toContainEqual(
      expect.objectContaining({
        EventSourceArn: { "Fn::GetAtt": [idOf(queue), "Arn"] },
        FunctionResponseTypes: ["ReportBatchItemFailures"],
      }),
    );
    // Past its reservation a function is throttled, and throttled messages head for the dead letters.
    const most = sources.reduce((sum, { ScalingConfig }) => sum + ScalingConfig.MaximumConcurrency, 0);
    expect(most).toBeLessThanOrEqual(propertiesOf(lambda).ReservedConcurrentExecutions);
  },
);

const metricsOf = (alarm) => (alarm.Metrics ?? []).flatMap(({ MetricStat }) => MetricStat?.Metric ?? []).concat(alarm);

it.each([
  [UNHEARD_MESSAGE, ["notify", "triage"], "notBreaching"],
  [UNDELIVERED_MESSAGE, ["notify"], "notBreaching"],
  [PROBE.arrivedMessage, ["notify"], "breaching"],
])("watches for the log message '%s' of %s, whose absence is %s", (message, names, TreatMissingData) => {
  const filters = all("Logs::MetricFilter").filter(({ FilterPattern }) => FilterPattern.includes(message));
  expect(filters).toMatchObject(names.map((name) => ({ LogGroupName: { Ref: expect.stringContaining(name) } })));
  for (const { MetricName, MetricNamespace } of filters.flatMap((filter) => filter.MetricTransformations)) {
    const watches = (metric) => metric.MetricName === MetricName && metric.Namespace === MetricNamespace;
    const alarms = all("CloudWatch::Alarm").filter((alarm) => metricsOf(alarm).some(watches));
    expect(alarms).toMatchObject([{ Threshold: 1, TreatMissingData }]);
  }
});

it("schedules the sweep and the probe, and alarms ten minutes after either goes silent", () => {
  const sweep = synthesized.idOf(synthesized.parts.functions.all.sweep);
  const probe = synthesized.idOf(synthesized.parts.functions.all.probe);
  expect(all("Events::Rule")).toMatchObject([
    { ScheduleExpression: "rate(1 minute)", Targets: [{ Arn: { "Fn::GetAtt": [sweep, "Arn"] } }] },
    { ScheduleExpression: "rate(5 minutes)", Targets: [{ Arn: { "Fn::GetAtt": [probe, "Arn"] } }] },
  ]);
  // An alarm on a metric's bare absence looks further back than its periods say.
  const ofSilence = (Metric) => ({
    ComparisonOperator: "LessThanThreshold",
    EvaluationPeriods: 10,
    Metrics: [{ Expression: "FILL(events, 0)" }, { Id: "events", MetricStat: { Metric, Period: 60, Stat: "Sum" } }],
  });
  expect(all("CloudWatch::Alarm").filter(({ TreatMissingData }) => TreatMissingData === "breaching")).toMatchObject([
    ofSilence({ MetricName: "Invocations", Dimensions: [{ Value: { Ref: sweep } }] }),
    ofSilence({ MetricName: "ProbeArrivals" }),
  ]);
});

it("allows a loop to exactly those functions whose messages can come back to them, since Lambda stops any other", () => {
  const { parts, idOf, propertiesOf } = synthesized;
  const { queues, topic } = parts.messaging;
  const inlets = [
    ...Object.entries(QUEUES).map(([name, { consumer }]) => ["sqs:SendMessage", queues[name].queue, consumer]),
    ["sns:Publish", topic, QUEUES.receipts.consumer],
    ["s3:PutObject", parts.storage.bucket, QUEUES.uploads.consumer],
  ];
  function wokenBy(name) {
    const { Statement } = propertiesOf(parts.functions.all[name].node.scope.node.findChild("Policy")).PolicyDocument;
    const may = (action, target) =>
      Statement.some(
        ({ Action, Resource = [] }) =>
          [Action].flat().includes(action) && JSON.stringify(Resource).includes(idOf(target)),
      );
    return inlets.filter(([action, target]) => may(action, target)).map(([, , consumer]) => consumer);
  }
  for (const [name, lambda] of Object.entries(parts.functions.all)) {
    const reached = new Set(wokenBy(name));
    for (const other of reached) for (const next of wokenBy(other)) reached.add(next);
    expect([name, propertiesOf(lambda).RecursiveLoop]).toEqual([name, reached.has(name) ? "Allow" : undefined]);
  }
  expect(wokenBy("notify")).toContain("notify");
});

it("keeps every throttle within API Gateway's quota in its smaller regions", () => {
  const [{ DefaultRouteSettings, RouteSettings }] = all("ApiGatewayV2::Stage");
  for (const { ThrottlingBurstLimit, ThrottlingRateLimit } of [DefaultRouteSettings, ...Object.values(RouteSettings)]) {
    expect(ThrottlingBurstLimit).toBeLessThanOrEqual(1250);
    expect(ThrottlingRateLimit).toBeLessThanOrEqual(2500);
  }
});

it("deploys every route, throttled, and lets the default route invoke the function", () => {
  const expected = [
    "$default",
    ...ROUTES.map(({ method, path }) => `${method} ${path}`),
    ...PAGE_PATHS.map((path) => `GET ${path}`),
  ];
  expect(
    all("ApiGatewayV2::Route")
      .map(({ RouteKey }) => RouteKey)
      .sort(),
  ).toEqual(expected.sort());
  expect(all("ApiGatewayV2::Stage")).toMatchObject([
    { DefaultRouteSettings: { ThrottlingRateLimit: 100, ThrottlingBurstLimit: 200 } },
  ]);
  expect(all("ApiGatewayV2::Integration")).toMatchObject([
    { PayloadFormatVersion: "2.0" },
    { PayloadFormatVersion: "2.0" },
  ]);
  expect(JSON.stringify(all("Lambda::Permission"))).toContain("/*/$default");
});

it("gives the routes that devices call a throttle far above one device's allowance", () => {
  const [{ Properties, DependsOn }] = synthesized.resourcesOf("ApiGatewayV2::Stage");
  const { ThrottlingRateLimit } = Properties.RouteSettings["POST /v1/recordings"];
  expect(ThrottlingRateLimit).toBeGreaterThanOrEqual((100 * DEVICE_REQUESTS_A_MINUTE) / 60);
  // API Gateway refuses settings for a route that does not exist yet.
  const awaited = DependsOn.map((id) => synthesized.template.Resources[id].Properties.RouteKey);
  expect(awaited).toEqual(expect.arrayContaining(Object.keys(Properties.RouteSettings)));
});

describe("a stage's options", () => {
  const propertiesOf = (type) => dev.resourcesOf(type).map(({ Properties }) => Properties);

  it("put the API, the links and the sign-in on a domain, and keep the old address", () => {
    expect(propertiesOf("ApiGatewayV2::DomainName")).toMatchObject([{ DomainName: "care.example.com" }]);
    expect(propertiesOf("ApiGatewayV2::ApiMapping")).toMatchObject([{ Stage: "$default" }]);
    expect(propertiesOf("Route53::RecordSet")).toMatchObject([{ Name: "care.example.com", HostedZoneId: "Z0EXAMPLE" }]);
    expect(propertiesOf("ApiGatewayV2::Api")[0].DisableExecuteApiEndpoint).toBeFalsy();
    const [{ CallbackURLs }] = propertiesOf("Cognito::UserPoolClient");
    expect(JSON.stringify(CallbackURLs)).toMatch(/"https:\/\/care.example.com\/".*ApiEndpoint/);
    for (const { Environment } of propertiesOf("Lambda::Function"))
      expect(Environment.Variables.PUBLIC_URL).toBe("https://care.example.com");
  });

  it("expire raw uploads with their old versions, and otherwise only the probe's", () => {
    const rulesOf = (stage) => stage.propertiesOf(stage.parts.storage.bucket).LifecycleConfiguration.Rules;
    expect(rulesOf(dev)).toContainEqual(
      expect.objectContaining({
        Prefix: "uploads/",
        ExpirationInDays: 400,
        NoncurrentVersionExpiration: { NoncurrentDays: 1 },
      }),
    );
    expect(rulesOf(dev)).toHaveLength(2);
    expect(rulesOf(synthesized)).toMatchObject([{ Prefix: `uploads/${PROBE.patientId}/` }]);
  });

  it("hear of each email that bounces, is rejected or is delayed", () => {
    expect(propertiesOf("SES::ConfigurationSetEventDestination")).toMatchObject([
      { EventDestination: { MatchingEventTypes: ["bounce", "reject", "deliveryDelay"] } },
    ]);
  });

  it("trace every function, with leave to do so", () => {
    for (const { TracingConfig } of propertiesOf("Lambda::Function")) expect(TracingConfig).toEqual({ Mode: "Active" });
    for (const policy of propertiesOf("IAM::ManagedPolicy"))
      expect(JSON.stringify(policy)).toContain("xray:PutTraceSegments");
    expect(JSON.stringify(synthesized.template)).not.toContain("xray");
  });

  it("move every function and grant to a restored table, and keep the stack's own", () => {
    for (const { Environment } of propertiesOf("Lambda::Function"))
      expect(Environment.Variables.TABLE_NAME).toBe("steadybeat-restored");
    const policies = JSON.stringify(propertiesOf("IAM::ManagedPolicy"));
    expect(policies).toContain(":table/steadybeat-restored/index/due");
    expect(policies).not.toContain(dev.idOf(dev.parts.storage.table));
    expect(propertiesOf("DynamoDB::Table")).toHaveLength(1);
  });
});

it("keeps every resource of version 0.1 under its logical id, so that a deployed stack updates in place", () => {
  // One update may add one index, and here it comes last.
  const withOneMoreIndex = structuredClone(RELEASED);
  const table = Object.values(withOneMoreIndex).find(({ Type }) => Type === "AWS::DynamoDB::Table");
  table.Properties.GlobalSecondaryIndexes.push({ IndexName: "changes" });
  expect(dev.template.Resources).toMatchObject(withOneMoreIndex);
  // The list is the dev stage's, and the ids of a few permissions hold the stage's name.
  const anyStage = Object.entries(withOneMoreIndex).filter(([id]) => !id.includes("Steadybeatdev"));
  expect(synthesized.template.Resources).toMatchObject(Object.fromEntries(anyStage));
});

it("has no cycle among its resources", () => {
  // Reading a template into CDK's assertions throws on one.
  for (const { template } of [synthesized, dev]) expect(() => Template.fromJSON(template)).not.toThrow();
});

it("signs staff in with a second factor, and lets nobody sign up", () => {
  expect(all("Cognito::UserPool")).toMatchObject([
    { MfaConfiguration: "ON", AdminCreateUserConfig: { AllowAdminCreateUserOnly: true } },
  ]);
  expect(all("Cognito::UserPoolClient")).toMatchObject([
    { AllowedOAuthFlows: ["code"], GenerateSecret: false, ExplicitAuthFlows: ["ALLOW_REFRESH_TOKEN_AUTH"] },
  ]);
});

it("fails synthesis on a finding that is not acknowledged", () => {
  const quiet = vi.spyOn(console, "error").mockImplementation(() => {});
  try {
    expect(() => synthesize(PRODUCTION, (stack) => new Bucket(stack, "Careless"))).toThrow(
      /AwsSolutions-S1|Validation failed/,
    );
  } finally {
    quiet.mockRestore();
  }
});

it.each([
  [{ ...PRODUCTION, alarmEmails: [] }, /alarmEmails: a production stage needs/],
  [{ ...PRODUCTION, reserveConcurrency: false }, /reserveConcurrency/],
  [{ ...PRODUCTION, stage: "My Stage" }, /stage: expected/],
  [{ ...PRODUCTION, logRetentionDays: 45 }, /logRetentionDays/],
  [{ ...PRODUCTION, uploadRetentionDays: 3 }, /uploadRetentionDays/],
  [{ ...PRODUCTION, restoredTableName: "arn:aws:dynamodb:::table/a" }, /restoredTableName: expected a table's name/],
  [{ ...PRODUCTION, domain: { ...OPTIONS.domain, name: "https://care.example.com" } }, /domain.name/],
  [{ ...PRODUCTION, domain: OPTIONS.domain, region: "us-east-1" }, /own region/],
  [{ ...PRODUCTION, trottle: {} }, /trottle/],
])("refuses a wrong config by its field (%#)", (config, message) => {
  expect(() => parseConfig(config)).toThrow(message);
});
