// A stand-in for Lambda's runtime: one process that imports one bundle and answers invocations.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

/** On Linux, `maxRSS` starts from the parent's size at the fork. */
function peakKb() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}

const [file, exported] = process.argv.slice(2);
const began = performance.now();
const handler = (await import(pathToFileURL(file).href))[exported];
process.send({ importMs: performance.now() - began });

process.on("disconnect", () => process.exit());
process.on("message", async ({ id, event, context, remainingMs }) => {
  const started = performance.now();
  const getRemainingTimeInMillis = () => remainingMs - (performance.now() - started);
  const outcome = await handler(event, { ...context, getRemainingTimeInMillis }).then(
    (answer) => ({ answer }),
    (error) => ({ error: `${error.stack}\n${error.cause?.stack ?? ""}` }),
  );
  process.send({
    id,
    ...outcome,
    durationMs: performance.now() - started,
    peakMb: peakKb() / 1024,
  });
});
