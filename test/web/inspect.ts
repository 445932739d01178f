import { mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect } from "vitest";
import { DESKTOP, PHONE } from "./browser.ts";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/**
 * Checks what the page shows with axe-core, and that nothing spills sideways, at a desk's width and at a phone's.
 * With SCREENSHOTS set to a folder, it also saves a picture of each, and the printed page.
 */
export async function inspect(page, name) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
  for (const [device, { viewport }] of [
    ["phone", PHONE],
    ["desk", DESKTOP],
  ]) {
    await page.setViewportSize(viewport);
    // Charts are drawn again in the frame after their box has changed.
    await page.evaluate(async () => {
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    });
    const folder = process.env.SCREENSHOTS;
    if (folder) {
      await page.evaluate(() => scrollTo(0, 0));
      mkdirSync(folder, { recursive: true });
      await page.screenshot({ path: join(folder, `${name}-${device}.png`), fullPage: true });
    }
    const found = await page.evaluate(async () => {
      const { violations } = await axe.run({ preload: false, resultTypes: ["violations"] });
      const spills = document.documentElement.scrollWidth > innerWidth ? ["It is wider than the screen"] : [];
      return [...spills, ...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`)];
    });
    expect.soft(found, `${name} on a ${device}`).toEqual([]);
  }
  if (process.env.SCREENSHOTS) await page.pdf({ path: join(process.env.SCREENSHOTS, `${name}.pdf`), format: "A4" });
}
