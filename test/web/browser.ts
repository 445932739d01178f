import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

const QUIET_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export const DESKTOP = { viewport: { width: 1280, height: 900 } };
export const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true };

/** The CHROMIUM setting, or else the first on PATH. */
export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return process.env.CHROMIUM || NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: [...QUIET_FLAGS, "--enable-features=WebBluetooth"] });
}

/** A tab of its own. `faults` gathers uncaught errors, policy violations and pop-ups. */
export async function openTab(browser, options = DESKTOP) {
  const context = await browser.newContext({ timezoneId: "America/Los_Angeles", ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(`A pop-up said ${dialog.message()}`) && dialog.dismiss());
  await page.exposeFunction("reportViolation", (text) => faults.push(text));
  await page.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) =>
      reportViolation(`Violated ${event.violatedDirective}: ${event.blockedURI}`),
    ),
  );
  return { page, faults };
}
