import { afterAll, beforeAll, expect, it } from "vitest";
import { ask } from "../support/backend/api.ts";
import { startTestBackend } from "../support/backend/backend.ts";
import { toEdf } from "../support/forms.ts";
import { simulateParts } from "../support/signals/ecg-traces.ts";
import { signInAt } from "./care-team.ts";
import { describeWithBrowser, see } from "./with-browser.ts";

const HOUR = 3600;

/** A calm day, but for a pause at 5 h 10 min, five slow minutes at 13 h 20 min, and fibrillation from 20 h. */
function simulateDay() {
  const calm = [62, 70, 84].map((pulse) => simulateParts([{ seconds: HOUR, pulse }]));
  const hours = Array.from({ length: 24 }, (_, hour) => calm[Math.floor(hour / 8)]);
  hours[5] = simulateParts([{ seconds: 600 }, { seconds: 4, pulse: 12, scatter: 0 }, { seconds: HOUR - 604 }]);
  hours[13] = simulateParts([{ seconds: 1200 }, { seconds: 300, pulse: 26 }, { seconds: HOUR - 1500 }]);
  hours[20] = simulateParts([{ seconds: HOUR, pulse: 100, scatter: 0.3, pWaveMv: 0 }]);
  const samples = new Float64Array(24 * calm[0].samples.length);
  for (const [hour, part] of hours.entries()) samples.set(part.samples, hour * part.samples.length);
  return { ...calm[0], samples };
}

describeWithBrowser("a day of ECG", (open) => {
  let backend, person, recording;
  beforeAll(async () => {
    backend = await startTestBackend();
    person = await backend.enrol();
    recording = await person.send(toEdf([simulateDay()]));
  }, 600_000);
  afterAll(() => backend.stop());

  it("is judged, alerts the team, and is answered without its beats", async () => {
    const { body } = await ask(person.clinician, "GET", `/v1/recordings/${recording.id}`);
    expect(body).toMatchObject({
      verdict: "reliable",
      events: [{ kind: "pause" }, { kind: "slow", rate: expect.closeTo(26, 0) }],
      irregularShare: expect.closeTo(1 / 24, 2),
    });
    expect(body.beatCount).toBeGreaterThan(100_000);
    expect(JSON.stringify(body).length).toBeLessThan(100_000);
    expect(await person.alerts()).toContainEqual(
      expect.objectContaining({ rule: "dangerous-rhythm", severity: "urgent" }),
    );
  });

  it("is shown as its heart rate, from which any event opens with its beats", { timeout: 120_000 }, async () => {
    const page = await signInAt(await open(), person, `#/recordings/${recording.id}`);
    await see(page, "Heart rate");
    await see(page, "26 a minute");
    const detail = page.waitForResponse(/waveform\?.*start=/);
    await page.getByRole("button", { name: /^13 h 20 min/ }).click();
    await see(page, /^Showing 13 h 19 min 5\d s to 13 h 20 min/);
    expect((await (await detail).json()).beats.length).toBeGreaterThan(8);

    const overview = page.locator(".u-over").first();
    const { width } = await overview.boundingBox();
    await overview.click({ position: { x: (width * (5 * HOUR + 600)) / (24 * HOUR) + 3, y: 20 } });
    await see(page, /^Showing 5 h 9 min 5\d s to 5 h 10 min/);
  });
});
