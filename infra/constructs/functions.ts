import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Duration } from "aws-cdk-lib";
import { Rule, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { ManagedPolicy, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as Lambda, RecursiveLoop, Runtime, Tracing } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import type { Settings } from "../../shared/backend/settings.ts";
import {
  FUNCTIONS,
  type FunctionName,
  PROBE,
  QUEUE_NAMES,
  QUEUES,
  type QueueName,
  SWEEP_EVERY_SECONDS,
} from "../../shared/backend/wiring.ts";
import { bundleFunction } from "../bundle.ts";
import { acknowledge } from "./acknowledge.ts";
import { createLogGroup, type Foundation } from "./encryption.ts";
import type { Messaging } from "./messaging.ts";

/** The least that a queue's event source allows. */
const LEAST_CONCURRENCY = 2;

/** Each copy works on ten patients, or ten addresses, at once. */
const BATCH_CONCURRENCY = 5;

interface FunctionsProps {
  foundation: Foundation;
  settings: Settings;
  permissions: Record<FunctionName, PolicyStatement[]>;
  messaging: Messaging;
}

/** The Lambda functions, each with a role and a log of its own, and what sets them off. */
export class Functions extends Construct {
  readonly all: Record<FunctionName, Lambda>;

  constructor(scope: Construct, id: string, props: FunctionsProps) {
    super(scope, id);
    const { concurrency } = props.foundation.config;
    const consumers: Record<QueueName, number> = {
      uploads: concurrency.analyze,
      reprocess: LEAST_CONCURRENCY,
      readings: concurrency.triage,
      timers: BATCH_CONCURRENCY,
      notices: BATCH_CONCURRENCY,
      receipts: LEAST_CONCURRENCY,
    };
    const reserved = { api: concurrency.api, page: 10, analyze: 0, triage: 0, notify: 0, sweep: 2, probe: 1 };
    for (const name of QUEUE_NAMES) reserved[QUEUES[name].consumer] += consumers[name];
    const names = Object.keys(FUNCTIONS) as FunctionName[];
    this.all = Object.fromEntries(
      names.map((name) => [name, this.createFunction(name, reserved[name], props)]),
    ) as Functions["all"];

    for (const name of QUEUE_NAMES) {
      const { consumer, batchSize } = QUEUES[name];
      this.all[consumer].addEventSourceMapping(name, {
        eventSourceArn: props.messaging.queues[name].queue.queueArn,
        batchSize,
        reportBatchItemFailures: true,
        maxConcurrency: consumers[name],
      });
    }
    this.schedule("SweepSchedule", this.all.sweep, Duration.seconds(SWEEP_EVERY_SECONDS));
    this.schedule("ProbeSchedule", this.all.probe, Duration.minutes(PROBE.everyMinutes));

    acknowledge(this, {
      "AwsSolutions-L1": "Node 24 is a long-term release, and the one that the tests run these bundles on.",
      "HIPAA.Security-LambdaInsideVPC":
        "The functions call only AWS's own endpoints, over TLS, and accept no connections.",
      "HIPAA.Security-LambdaDLQ":
        "A function's own dead-letter queue serves asynchronous calls. Only the sweep and the probe are called so, and the next run makes up for a lost one. Each SQS queue has one.",
      ...(!props.foundation.config.reserveConcurrency && {
        "HIPAA.Security-LambdaConcurrency":
          "Outside production, the event sources' limits and the API's throttle bound concurrency without reserving it.",
      }),
    });
  }

  /** A failed run is not repeated, since the next makes up for it. */
  private schedule(id: string, lambda: Lambda, every: Duration): void {
    new Rule(this, id, { schedule: Schedule.rate(every), targets: [new LambdaFunction(lambda)] });
    lambda.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: every });
  }

  private createFunction(
    name: FunctionName,
    reserved: number,
    { foundation, settings, permissions }: FunctionsProps,
  ): Lambda {
    const scope = new Construct(this, name);
    const logGroup = createLogGroup(scope, foundation);
    const writeLog = new PolicyStatement({
      actions: ["logs:CreateLogStream", "logs:PutLogEvents"],
      resources: [logGroup.logGroupArn],
    });
    const { tracing } = foundation.config;
    const trace = new PolicyStatement({
      actions: ["xray:PutTraceSegments", "xray:PutTelemetryRecords"],
      resources: ["*"],
    });
    const statements = [...permissions[name], ...(tracing ? [trace] : [])];
    const policy = new ManagedPolicy(scope, "Policy", { statements: [writeLog, ...statements] });
    if (statements.some(({ resources }) => resources.some((resource) => resource.endsWith("*")))) {
      acknowledge(policy, {
        "AwsSolutions-IAM5":
          "The wildcards are the objects under this stage's upload prefix, SES identities for the one sender, and X-Ray, which has no resources.",
      });
    }
    const role = new Role(scope, "Role", {
      assumedBy: new ServicePrincipal("lambda.amazonaws.com"),
      managedPolicies: [policy],
    });
    const directory = mkdtempSync(join(tmpdir(), "steadybeat-bundle-"));
    try {
      bundleFunction(name, directory);
      return new Lambda(scope, "Function", {
        description: `Steadybeat ${name}`,
        runtime: Runtime.NODEJS_24_X,
        architecture: Architecture.ARM_64,
        code: Code.fromAsset(directory),
        handler: "index.handler",
        memorySize: FUNCTIONS[name].memoryMb,
        timeout: Duration.seconds(FUNCTIONS[name].timeoutSeconds),
        reservedConcurrentExecutions: foundation.config.reserveConcurrency ? reserved : undefined,
        tracing: tracing ? Tracing.ACTIVE : undefined,
        // It sends itself a message for each turn of a paced address, until the address has no notices left.
        // Lambda would take that for a runaway loop after about 16 turns, in the middle of a burst of alerts.
        recursiveLoop: name === "notify" ? RecursiveLoop.ALLOW : undefined,
        environment: { ...settings },
        role: role.withoutPolicyUpdates(),
        logGroup,
      });
    } finally {
      // CDK has copied the bundle into its assembly by now.
      rmSync(directory, { recursive: true });
    }
  }
}
