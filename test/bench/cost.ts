import { parseConfig } from "../../infra/config.ts";
import { DUE_SHARDS } from "../../shared/backend/store/dynamodb/keys.ts";
import { FUNCTIONS, PROBE } from "../../shared/backend/wiring.ts";

/** Assumed: US dollars, us-east-1 on-demand list prices, with no free tier and no volume discount. */
export const PRICES = {
  lambdaRequest: 0.2e-6,
  lambdaGbSecond: 13.3334e-6,
  apiRequest: 1e-6,
  writeUnit: 0.625e-6,
  readUnit: 0.125e-6,
  tableGbMonth: 0.25 + 0.2,
  s3Put: 5e-6,
  s3Get: 0.4e-6,
  s3GbMonth: 0.023,
  sqsRequest: 0.5e-6,
  kmsRequest: 3e-6,
  logGb: 0.5,
  email: 20e-6,
  staffUserMonth: 0.02,
  /** The key, 24 alarms, a dashboard, four metrics, idle polling of six queues, and key use by idle functions. */
  fixedMonth: 1 + 2.4 + 3 + 1.2 + 2 + 0.5,
};

export const USE = {
  readingsMonth: 60,
  reviewsMonth: 4,
  emailsMonth: 1,
  patientsPerStaffUser: 100,
  /** Each staff user keeps the page open for 40 hours a week. */
  pageMinutesMonth: 40 * 60 * (30 / 7),
  pollSeconds: 10,
  patientsPerSubscription: 250,
  monthsStored: 12,
  /** The share of patients who measure in the busiest hour. */
  busiestHourShare: 0.4,
  /** Loopback hides the network, so each AWS call is given this much more. */
  callSeconds: 0.01,
  logBytesPerInvocation: 600,
  /** S3 asks KMS for each presigned upload and, without a cached bucket key, for each download. */
  kmsCallsPerReading: 2,
};

/** Lambda gives a whole core at this size, and a share of one below it. */
const FULL_CORE_MB = 1769;

const units = (bytes, size) => Math.max(1, Math.ceil(bytes / size));

/** An item's size as DynamoDB counts it, near enough: names and values, without the wire's type tags. */
function sizeOf(value) {
  const [type, content] = Object.entries(value)[0];
  if (type === "M")
    return Object.entries(content).reduce((sum, [name, inner]) => sum + name.length + 1 + sizeOf(inner), 3);
  if (type === "L") return content.reduce((sum, inner) => sum + 1 + sizeOf(inner), 3);
  return type === "B" ? 0.75 * content.length : String(content).length;
}

/** What a list of recorded calls and invocations uses, divided by how many times the work was done. */
export function measureUse(calls, invocations, times) {
  const use = {
    writeUnits: 0,
    dueWrites: 0,
    readUnits: 0,
    s3Puts: 0,
    s3Gets: 0,
    s3Bytes: 0,
    sqsRequests: 0,
    gbSeconds: 0,
    invocations: 0,
  };
  const stored = new Map();
  for (const { action, body, answerBody } of calls) {
    const input = action.startsWith("dynamodb:") ? JSON.parse(body) : {};
    const batch = action === "dynamodb:BatchWriteItem" ? Object.values(input.RequestItems).flat() : [];
    for (const item of [input.Item, ...batch.map(({ PutRequest }) => PutRequest?.Item)].filter(Boolean)) {
      const bytes = sizeOf({ M: item }) * (item.listKey ? 2 : 1);
      // The list index holds a copy. An entry in the due index is written, and later deleted.
      use.writeUnits += units(sizeOf({ M: item }), 1024) * (item.listKey ? 2 : 1) + (item.dueAt ? 2 : 0);
      use.dueWrites += item.dueAt ? 2 : 0;
      stored.set(`${item.pk.S} ${item.sk.S}`, bytes + 100);
    }
    if (["dynamodb:GetItem", "dynamodb:Query"].includes(action)) {
      const { Item, Items = Item ? [Item] : [] } = JSON.parse(answerBody);
      use.readUnits +=
        units(
          Items.reduce((sum, item) => sum + sizeOf({ M: item }), 0),
          4096,
        ) * (input.ConsistentRead ? 1 : 0.5);
    }
    if (action === "dynamodb:UpdateItem") use.writeUnits++;
    if (action === "dynamodb:BatchGetItem")
      for (const item of Object.values(JSON.parse(answerBody).Responses).flat())
        use.readUnits += units(sizeOf({ M: item }), 4096);
    if (action === "s3:PutObject") Object.assign(use, { s3Puts: use.s3Puts + 1, s3Bytes: use.s3Bytes + body.length });
    if (action === "s3:GetObject") use.s3Gets++;
    // Each message is sent, received and deleted, S3's own included.
    if (["sqs:SendMessage", "s3:PutObject"].includes(action)) use.sqsRequests += 3;
  }
  for (const [name, list] of Object.entries(invocations)) {
    const { memoryMb } = FUNCTIONS[name];
    const measured =
      list.reduce((sum, { durationMs }) => sum + durationMs / 1000, 0) * Math.max(1, FULL_CORE_MB / memoryMb);
    use[`${name}Seconds`] = measured + USE.callSeconds * calls.filter(({ caller }) => caller === name).length;
    use.gbSeconds += (use[`${name}Seconds`] * memoryMb) / 1024;
    use.invocations += list.length;
  }
  const totals = {
    ...use,
    apiRequests: invocations.api.length,
    tableBytes: [...stored.values()].reduce((sum, bytes) => sum + bytes, 0),
  };
  return Object.fromEntries(Object.entries(totals).map(([name, total]) => [name, total / times]));
}

function priceOf(use) {
  return {
    lambda: use.invocations * PRICES.lambdaRequest + use.gbSeconds * PRICES.lambdaGbSecond,
    dynamoDb:
      use.writeUnits * PRICES.writeUnit +
      use.readUnits * PRICES.readUnit +
      ((use.tableBytes * USE.monthsStored) / 2 ** 30) * PRICES.tableGbMonth,
    s3:
      use.s3Puts * PRICES.s3Put +
      use.s3Gets * PRICES.s3Get +
      ((use.s3Bytes * USE.monthsStored) / 2 ** 30) * PRICES.s3GbMonth,
    other:
      use.apiRequests * PRICES.apiRequest +
      use.sqsRequests * PRICES.sqsRequest +
      use.s3Puts * USE.kmsCallsPerReading * PRICES.kmsRequest +
      ((use.invocations * USE.logBytesPerInvocation) / 2 ** 30) * PRICES.logGb,
  };
}

export function monthlyCost({ reading, review, pageMinute, sweep, probe }, patients) {
  const total = { lambda: 0, dynamoDb: 0, s3: 0, other: PRICES.fixedMonth };
  total.other += patients * (USE.emailsMonth * PRICES.email + PRICES.staffUserMonth / USE.patientsPerStaffUser);
  for (const [use, times] of [
    [reading, patients * USE.readingsMonth],
    [review, patients * USE.reviewsMonth],
    [pageMinute, (patients / USE.patientsPerStaffUser) * USE.pageMinutesMonth],
    [sweep, 30 * 24 * 60],
    [probe, (30 * 24 * 60) / PROBE.everyMinutes],
  ]) {
    for (const [service, price] of Object.entries(priceOf(use))) total[service] += price * times;
  }
  return total;
}

/** Each limit, and the number of patients whose busiest hour meets it, lowest first. */
export function limitsOf({ reading }) {
  const { throttle, concurrency } = parseConfig({ stage: "default", production: false });
  const at = (limit, perReading) => limit / ((perReading * USE.busiestHourShare) / 3600);
  return [
    ["SNS: 200 filter policies a topic (adjustable)", 200 * USE.patientsPerSubscription],
    [
      `config: throttle of ${throttle.requestsPerSecond} requests a second, with every page open and polling`,
      throttle.requestsPerSecond * USE.pollSeconds * USE.patientsPerStaffUser,
    ],
    [
      `config: throttle of ${throttle.deviceRequestsPerSecond} device requests a second`,
      at(throttle.deviceRequestsPerSecond, reading.apiRequests),
    ],
    ...Object.entries(concurrency).map(([name, most]) => [
      `config: ${most} ${name} functions at once`,
      at(most, reading[`${name}Seconds`]),
    ]),
    ["DynamoDB: 4,000 writes a second on a new table (grows with use)", at(4000, reading.writeUnits)],
    ["DynamoDB: 40,000 writes a second a table (adjustable)", at(40_000, reading.writeUnits)],
    [
      `hot key: 1,000 writes a second on each of ${DUE_SHARDS.length} due shards`,
      at(1000 * DUE_SHARDS.length, reading.dueWrites),
    ],
    [
      "Lambda: 1,000 functions at once an account (adjustable)",
      at(1000, reading.apiSeconds + reading.analyzeSeconds + reading.triageSeconds),
    ],
  ].sort(([, a], [, b]) => a - b);
}
