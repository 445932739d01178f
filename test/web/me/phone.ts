import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { startTestBackend } from "../../support/backend/backend.ts";
import { PHONE } from "../browser.ts";
import { press, see } from "../with-browser.ts";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** A backend for one suite. It gives `arrive`, which enrols a patient and opens their link on a phone of their own. */
export function usePatients(open) {
  const backend = {};
  beforeAll(async () => void Object.assign(backend, await startTestBackend()));
  afterAll(() => backend.stop());
  async function arrive({ overrides, settings, screen = PHONE, prepare } = {}) {
    const enrolled = await backend.enrol();
    const path = `/v1/patients/${enrolled.patient.id}`;
    if (overrides) await callApi(enrolled.clinician, "PUT", `${path}/policy`, { overrides });
    const device = await callApi(backend.admin, "POST", `${path}/devices`, settings);
    const page = await open({ ...screen, locale: "en-GB" });
    await prepare?.(page);
    await Promise.all([page.waitForResponse(/\/v1\/device\/recordings/), page.goto(device.link)]);
    async function counted() {
      await backend.settled();
      const { items } = await callApi(enrolled.clinician, "GET", `${path}/recordings`);
      return items.filter(({ excluded }) => !excluded);
    }
    return { ...enrolled, device, page, counted };
  }
  return { backend, arrive };
}

export async function typeNumbers(page, ...numbers) {
  for (const [at, number] of numbers.entries())
    await page.getByLabel(["Systolic", "Diastolic", "Pulse"][at]).fill(String(number));
  await press(page, "Next");
}

export async function sendNumbers(page, ...numbers) {
  await typeNumbers(page, ...numbers);
  await press(page, "Send");
}

export const seeDelivered = (page) => see(page.getByRole("status"), /^Delivered$/);

/**
 * Checks a screen with axe-core, and that nothing spills sideways: as it is, and with text twice the size on the
 * narrowest phone. With SCREENSHOTS set to a folder, it also saves a picture of each.
 */
export async function inspect(page, name) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
  const usual = page.viewportSize();
  for (const [text, fontSize, viewport] of [
    ["large", "250%", { width: 320, height: 640 }],
    ["usual", "", usual],
  ]) {
    await page.setViewportSize(viewport);
    await page.evaluate((size) => document.documentElement.style.setProperty("font-size", size), fontSize);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `me-${name}-${text}.png`), fullPage: true });
    const found = await page.evaluate(async (width) => {
      const { violations } = await axe.run({ preload: false, resultTypes: ["violations"] });
      const spills = document.documentElement.scrollWidth > width ? ["It is wider than the screen"] : [];
      return [...spills, ...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`)];
    }, viewport.width);
    expect.soft(found, `${name} with ${text} text`).toEqual([]);
  }
}
