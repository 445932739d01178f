import { intercept } from "./api.ts";

/** What DynamoDB would charge a request for: its calls, and the items and bytes that they read. */
export async function countReads(services, request) {
  const counts = { requests: 0, items: 0, bytes: 0 };
  const restore = intercept(services.dynamo, async (_name, _input, send) => {
    const answer = await send();
    const batch = Object.values(answer.Responses ?? {}).flat();
    counts.requests++;
    counts.items += answer.ScannedCount ?? (batch.length || Number(Boolean(answer.Item)));
    counts.bytes += JSON.stringify(answer.Items ?? answer.Item ?? batch).length;
    return answer;
  });
  try {
    await request();
    return counts;
  } finally {
    restore();
  }
}
