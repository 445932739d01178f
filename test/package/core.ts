// Checks `steadybeat-core` as it is installed in the working directory. The argument is the host's Node.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import * as source from "../../shared/index.ts";
import { healthPressures, toHealthExport } from "../core/formats/logs/support.ts";
import { toEdf, toRows, toText, toXlsx, zip } from "../support/forms.ts";
import { findChromium, launchChromium } from "../web/browser.ts";

const installed = readdirSync("node_modules", { recursive: true }).map((path) => statSync(`node_modules/${path}`));
const megabytes = installed.reduce((sum, { size, blocks }) => sum + Math.max(size, 512 * blocks), 0) / 1e6;
assert.ok(megabytes <= 25, `It takes ${megabytes} MB`);
const packages = Object.entries(JSON.parse(readFileSync("package-lock.json", "utf8")).packages).slice(1);
assert.deepEqual(
  packages.filter(([, { hasInstallScript }]) => hasInstallScript),
  [],
);

const { recording } = source.simulateCuff({ seed: 1 });
const [json, rows] = [source.writeRecording(recording), [["time", "cuff (mmHg)"], ...toRows(recording.channels)]];
const health = toHealthExport(healthPressures(196, 124));
const log = "time,systolic,diastolic,note\n2026-12-01 08:00,196,124,café\n";
const sound = {
  json,
  gzip: gzipSync(json),
  csv: toText(rows),
  xlsx: toXlsx(rows),
  edf: toEdf(recording.channels),
  "log in Latin-1": Buffer.from(log, "latin1"),
  "log in UTF-16": Buffer.from(`\ufeff${log}`, "utf16le"),
  "log, zipped": zip({ "export.xml": health }),
  "log in two gzip members": Buffer.concat([health.slice(0, 99), health.slice(99)].map((part) => gzipSync(part))),
};
const damaged = { truncated: sound.gzip.subarray(0, 2000), "log, truncated": gzipSync(health).subarray(0, -12) };
const files = Object.fromEntries(
  Object.entries({ ...sound, ...damaged }).map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]),
);

const script = `import { readFileSync } from "node:fs"; import { judgeAll } from "./portable.js";
  console.log(JSON.stringify(await judgeAll(JSON.parse(readFileSync(0, "utf8")))));`;
const onNode = JSON.parse(
  execFileSync(process.argv[2], ["--input-type=module", "-e", script], { input: JSON.stringify(files) }),
);
assert.deepEqual(onNode.exports, Object.keys(source).sort());
for (const [name, outcome] of Object.entries(onNode.outcomes))
  assert.match(outcome, name in damaged ? /truncated/ : name.startsWith("log") ? /^severe/ : /^reliable/, name);
console.log(`steadybeat-core installs ${packages.length} packages, in ${megabytes.toFixed(1)} MB`);

const bundling = { entryPoints: ["portable.js"], bundle: true, minify: true, globalName: "portable", write: false };
const [{ text }] = buildSync({ ...bundling, absWorkingDir: process.cwd(), platform: "browser" }).outputFiles;
if (findChromium() || process.env.STEADYBEAT_REQUIRE_BROWSER) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: text });
    assert.deepEqual(await page.evaluate((given) => portable.judgeAll(given), files), onNode);
  } finally {
    await browser.close();
  }
  console.log(`It gives the same results in Chromium, from a bundle of ${Math.round(text.length / 1024)} KB`);
} else console.log("Skipped running the browser bundle, as no Chromium was found");
