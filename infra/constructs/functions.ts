import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Duration } from "aws-cdk-lib";
import { Rule, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { ManagedPolicy, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as Lambda, Runtime } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import type { Settings } from "../../shared/backend/settings.ts";
import { FUNCTIONS, type FunctionName, QUEUE_NAMES, QUEUES, SWEEP_EVERY_SECONDS } from "../../shared/backend/wiring.ts";
import { bundleFunction } from "../bundle.ts";
import { acknowledge } from "./acknowledge.ts";
import { createLogGroup, type Foundation } from "./encryption.ts";
import type { Messaging } from "./messaging.ts";

/** The least that a queue's event source allows. */
const REPROCESS_CONCURRENCY = 2;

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
    const reserved = { ...concurrency, analyze: concurrency.analyze + REPROCESS_CONCURRENCY, page: 10, sweep: 2 };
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
        maxConcurrency: name === "reprocess" ? REPROCESS_CONCURRENCY : concurrency[consumer],
      });
    }
    new Rule(this, "SweepSchedule", {
      schedule: Schedule.rate(Duration.seconds(SWEEP_EVERY_SECONDS)),
      targets: [new LambdaFunction(this.all.sweep)],
    });
    this.all.sweep.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: Duration.seconds(SWEEP_EVERY_SECONDS) });

    acknowledge(this, {
      "AwsSolutions-L1": "Node 24 is a long-term release, and the one that the tests run these bundles on.",
      "HIPAA.Security-LambdaInsideVPC":
        "The functions call only AWS's own endpoints, over TLS, and accept no connections.",
      "HIPAA.Security-LambdaDLQ":
        "A function's own dead-letter queue serves asynchronous calls. Only the sweep is called so, and the next sweep makes up for it. Each SQS queue has one.",
      ...(!props.foundation.config.reserveConcurrency && {
        "HIPAA.Security-LambdaConcurrency":
          "Outside production, the event sources' limits and the API's throttle bound concurrency without reserving it.",
      }),
    });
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
    const policy = new ManagedPolicy(scope, "Policy", { statements: [writeLog, ...permissions[name]] });
    if (permissions[name].some(({ resources }) => resources.some((resource) => resource.endsWith("*")))) {
      acknowledge(policy, {
        "AwsSolutions-IAM5": "The one wildcard is the objects under the upload prefix of this stage's bucket.",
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
