import { readFileSync } from "node:fs";
import middy from "@middy/core";
import type { HttpEvent, HttpResponse } from "../shared/backend/api/http/respond.ts";
import { readSettings, type Settings } from "../shared/backend/settings.ts";
import { answerPage, type PageFiles } from "../shared/backend/views/page/answer.ts";
import type { Handler } from "./runtime.ts";

export function createPageHandler(settings: Settings, loadFiles: () => PageFiles): Handler<HttpEvent, HttpResponse> {
  let files: PageFiles | undefined;
  return middy<HttpEvent, HttpResponse>().handler(async (event) => {
    files ??= loadFiles();
    return answerPage(settings, files, event);
  });
}

let deployed: Handler<HttpEvent, HttpResponse> | undefined;

/** In Lambda, the page's files lie beside the bundle. */
export const handler: Handler<HttpEvent, HttpResponse> = (event, context) => {
  const loadFiles = (): PageFiles => JSON.parse(readFileSync(new URL("page.json", import.meta.url), "utf8"));
  deployed ??= createPageHandler(readSettings(process.env), loadFiles);
  return deployed(event, context);
};
