import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { bundleWebFile } from "../../infra/page.ts";
import type { PlottedFile } from "../../shared/backend/views/page/plot.ts";
import { messageOf } from "../../shared/core/error-text.ts";

const allow = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** Without a "<", no file name or channel label can end the element that holds it. */
function dataBlock(file: PlottedFile): string {
  return `<script type="application/json">${JSON.stringify(file).replaceAll("<", "\\u003c")}</script>\n`;
}

/** Writes one page that holds its script, style and data, under a policy that lets it fetch nothing. */
export async function writePlot(path: string, files: readonly PlottedFile[]): Promise<void> {
  const [script, style] = [bundleWebFile("plot.ts"), bundleWebFile("styles/index.css")];
  const policy = `default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'`;
  const head = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Recording · Steadybeat</title>
<style>${style}</style>
<body>
<noscript>This plot needs JavaScript.</noscript>
`;
  try {
    await writeFile(path, [head, ...files.map(dataBlock), `<script type="module">${script}</script>\n`]);
  } catch (cause) {
    throw new Error(`Cannot write the plot to ${path}: ${messageOf(cause)}`, { cause });
  }
}
