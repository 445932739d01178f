import { Duration, Stack } from "aws-cdk-lib";
import {
  Alarm,
  type AlarmProps,
  AlarmStatusWidget,
  ComparisonOperator,
  Dashboard,
  GraphWidget,
  type IMetric,
  MathExpression,
  Metric,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { FilterPattern, MetricFilter } from "aws-cdk-lib/aws-logs";
import { Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Construct } from "constructs";
import { PROBE, QUEUE_NAMES, QUEUES, UNDELIVERED_MESSAGE, UNHEARD_MESSAGE } from "../../shared/backend/wiring.ts";
import type { Foundation } from "./encryption.ts";
import type { Functions } from "./functions.ts";
import type { Gateway } from "./gateway.ts";
import type { Messaging } from "./messaging.ts";

const LONGEST_WAIT_SECONDS = 300;

const SILENT_MINUTES = 10;

interface Watched {
  functions: Functions;
  messaging: Messaging;
  gateway: Gateway;
}

/** Alarms for each way in which a reading could go unheard, and a dashboard. They go to operators, not care teams. */
export class Monitoring extends Construct {
  readonly topic: Topic;
  private readonly alarms: Alarm[] = [];

  constructor(scope: Construct, id: string, { config, key }: Foundation, watched: Watched) {
    super(scope, id);
    this.topic = new Topic(this, "Alarms", { masterKey: key, enforceSSL: true });
    // Enforcing TLS replaces the topic's default policy, which is what let CloudWatch publish.
    this.topic.addToResourcePolicy(
      new PolicyStatement({
        sid: "Alarms",
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["sns:Publish"],
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { "aws:SourceAccount": Stack.of(this).account } },
      }),
    );
    for (const address of config.alarmEmails) this.topic.addSubscription(new EmailSubscription(address));
    const loggedErrors = new Metric({
      namespace: `Steadybeat/${config.stage}`,
      metricName: "LoggedErrors",
      statistic: "Sum",
    });
    this.watchQueues(watched);
    this.watchFunctions(watched, loggedErrors);
    this.watchDelivery(watched, loggedErrors.namespace);
    this.addDashboard(watched, loggedErrors);
  }

  private addAlarm(id: string, alarmDescription: string, metric: IMetric, overrides: Partial<AlarmProps> = {}): void {
    const defaults = { threshold: 1, evaluationPeriods: 1, treatMissingData: TreatMissingData.NOT_BREACHING };
    const alarm = new Alarm(this, id, { ...defaults, alarmDescription, metric, ...overrides });
    alarm.addAlarmAction(new SnsAction(this.topic));
    this.alarms.push(alarm);
  }

  /** For what must keep happening. Without FILL, CloudWatch looks further back for real points, and goes off late. */
  private addSilenceAlarm(id: string, alarmDescription: string, events: Metric): void {
    const period = Duration.minutes(1);
    const filled = new MathExpression({ expression: "FILL(events, 0)", usingMetrics: { events }, period });
    this.addAlarm(id, alarmDescription, filled, {
      comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
      treatMissingData: TreatMissingData.BREACHING,
      evaluationPeriods: SILENT_MINUTES,
    });
  }

  private watchQueues({ messaging: { queues, topic } }: Watched): void {
    for (const name of QUEUE_NAMES) {
      const { queue, deadLetters } = queues[name];
      const advice = `Messages on the ${name} queue kept failing. Find the cause in the logs, then run steadybeat redrive.`;
      this.addAlarm(`${name}DeadLetters`, advice, deadLetters.metricApproximateNumberOfMessagesVisible());
      if (!QUEUES[name].urgent) continue;
      const age = queue.metricApproximateAgeOfOldestMessage({ period: Duration.minutes(1) });
      this.addAlarm(`${name}Age`, `The ${name} queue is behind, so alerts are late.`, age, {
        threshold: LONGEST_WAIT_SECONDS,
      });
    }
    this.addAlarm(
      "Undelivered",
      "SNS could not deliver an alert to a care team.",
      topic.metricNumberOfNotificationsFailed(),
    );
  }

  private watchFunctions({ functions, gateway }: Watched, loggedErrors: Metric): void {
    for (const [name, lambda] of Object.entries(functions.all)) {
      this.addAlarm(`${name}Errors`, `The ${name} function crashed or timed out.`, lambda.metricErrors());
      // A failed message and a failed request are caught and answered, so Lambda counts neither as an error.
      new MetricFilter(this, `${name}LoggedErrors`, {
        logGroup: lambda.logGroup,
        filterPattern: FilterPattern.stringValue("$.level", "=", "ERROR"),
        metricNamespace: loggedErrors.namespace,
        metricName: loggedErrors.metricName,
      });
    }
    this.addAlarm("LoggedErrors", "A function logged an error.", loggedErrors);
    this.addAlarm("ServerErrors", "The API is failing or throttled by Lambda.", gateway.api.metricServerError(), {
      threshold: 5,
    });
    this.addSilenceAlarm(
      "SweepStopped",
      "The sweep has stopped: nothing is escalated, and no silence is noticed.",
      functions.all.sweep.metricInvocations(),
    );
  }

  private watchDelivery({ functions: { all } }: Watched, metricNamespace: string): void {
    const count = (metricName: string, name: keyof typeof all, message: string): Metric =>
      new MetricFilter(this, metricName, {
        logGroup: all[name].logGroup,
        filterPattern: FilterPattern.stringValue("$.message", "=", message),
        metricNamespace,
        metricName,
      }).metric({ statistic: "Sum" });
    // The same metric, for a notice whose address was removed while it waited.
    new MetricFilter(this, "UnheardNotices", {
      logGroup: all.notify.logGroup,
      filterPattern: FilterPattern.stringValue("$.message", "=", UNHEARD_MESSAGE),
      metricNamespace,
      metricName: "UnheardAlerts",
    });
    this.addAlarm(
      "Unheard",
      "An alert reached nobody: its team has no active subscription. See steadybeat subscribe.",
      count("UnheardAlerts", "triage", UNHEARD_MESSAGE),
    );
    this.addAlarm(
      "DeliveryFailed",
      "A message bounced, or was given up on. steadybeat subscribe shows the address.",
      count("FailedDeliveries", "notify", UNDELIVERED_MESSAGE),
    );
    this.addSilenceAlarm(
      "ProbeLost",
      "A made-up severe reading did not reach the topic, so a real one may not either.",
      count("ProbeArrivals", "notify", PROBE.arrivedMessage),
    );
  }

  private addDashboard({ functions, messaging, gateway: { api } }: Watched, loggedErrors: Metric): void {
    const graph = (title: string, left: IMetric[]): GraphWidget => new GraphWidget({ title, left, width: 8 });
    const lambdas = Object.entries(functions.all);
    const queues = Object.entries(messaging.queues);
    const { topic } = messaging;
    new Dashboard(this, "Dashboard", {
      widgets: [
        [new AlarmStatusWidget({ title: "Alarms", alarms: this.alarms, width: 24, height: 5 })],
        [
          graph("Requests", [api.metricCount(), api.metricClientError(), api.metricServerError()]),
          graph(
            "Oldest message, seconds",
            queues.map(([label, { queue }]) => queue.metricApproximateAgeOfOldestMessage({ label })),
          ),
          graph("Notifications", [
            topic.metricNumberOfMessagesPublished(),
            topic.metricNumberOfNotificationsDelivered(),
            topic.metricNumberOfNotificationsFailed(),
          ]),
        ],
        [
          graph(
            "Invocations",
            lambdas.map(([label, lambda]) => lambda.metricInvocations({ label })),
          ),
          graph(
            "Duration, 95th percentile",
            lambdas.map(([label, lambda]) => lambda.metricDuration({ label, statistic: "p95" })),
          ),
          graph("Errors", [loggedErrors, ...lambdas.map(([label, lambda]) => lambda.metricErrors({ label }))]),
        ],
      ],
    });
  }
}
