import { readFile } from "node:fs/promises";
import { expect, it } from "vitest";
import { callApi } from "../../cli/client.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { seedRecordings, storedRecording } from "../support/backend/api.ts";
import { reading } from "../support/backend/backend.ts";
import { PHONE } from "./browser.ts";
import { daysAgo, signInAt, useCareTeam } from "./care-team.ts";
import { describeWithBrowser, paintedColumns, press, see, shownSpan } from "./with-browser.ts";

describeWithBrowser("the patient and recording views", (open) => {
  let backend, moving, moved;
  useCareTeam((ready) => {
    ({ backend, moving, moved } = ready);
  });
  const visit = async (person, hash, options) => signInAt(await open(options), person, hash);

  it("shades the artifact spans where they are, marks their beats, and zooms by mouse", async () => {
    const page = await visit(moving, `#/recordings/${moved.id}`);
    await see(page, "Pulses in the cuff");
    await see(page, moved.reasons[0].message);
    const { seconds } = await shownSpan(page);
    const { shade, artifact, clean } = await paintedColumns(page);
    const range = (times) => [Math.min(...times), Math.max(...times)];
    const near = (times) => range(times).map((time) => expect.closeTo(time, 0));
    const painted = (shares) => range(shares.map((share) => share * seconds));
    const beats = (wanted) => moved.beats.filter(({ label }) => label === wanted).map(({ time }) => time);
    expect(painted(shade)).toEqual(near(moved.artifacts.flatMap(({ start, end }) => [start, end])));
    expect(painted(artifact)).toEqual(near(beats("artifact")));
    expect(painted(clean)).toEqual(near(beats("clean")));

    const plot = page.locator(".u-over").first();
    await plot.scrollIntoViewIfNeeded();
    const { x, y, width } = await plot.boundingBox();
    await page.mouse.move(x + 0.25 * width, y + 40);
    await page.mouse.down();
    await page.mouse.move(x + 0.5 * width, y + 40, { steps: 3 });
    await page.mouse.up();
    expect(await shownSpan(page)).toMatchObject({
      start: expect.closeTo(seconds / 4, 0),
      end: expect.closeTo(seconds / 2, 0),
    });
    await plot.dblclick();
    expect((await shownSpan(page)).seconds).toBe(seconds);
    await page.getByText(/^List the/).click();
    await expect.poll(() => page.getByRole("cell", { name: /^Artifact/ }).count()).toBe(beats("artifact").length);
  });

  it("fits every view on a phone, and pinches and pans there", async () => {
    const [alert] = await moving.alerts();
    const page = await visit(moving, undefined, PHONE);
    for (const [hash, text] of [
      ["alerts", "Most dangerous first"],
      [`alerts/${alert.id}`, "History"],
      ["patients", "past an urgent limit"],
      [`patients/${moving.patient.id}`, "180 severe"],
      [`recordings/${moved.id}`, "Pulses in the cuff"],
    ]) {
      await page.goto(`${backend.url}/#/${hash}`);
      await see(page, text);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), hash).toBe(PHONE.viewport.width);
    }
    const plot = page.locator(".u-over").first();
    await plot.scrollIntoViewIfNeeded();
    const { x, y } = await plot.boundingBox();
    const screen = await page.context().newCDPSession(page);
    const gesture = async (...steps) => {
      for (const [at, fingers] of [...steps, []].entries()) {
        const type = at === 0 ? "touchStart" : fingers.length > 0 ? "touchMove" : "touchEnd";
        const touchPoints = fingers.map((left, id) => ({ id, x: x + left, y: y + 50 }));
        await screen.send("Input.dispatchTouchEvent", { type, touchPoints });
      }
      return shownSpan(page);
    };
    const whole = await shownSpan(page);
    const pinched = await gesture([100, 150], [75, 175], [50, 200]);
    expect(whole.seconds / pinched.seconds).toBeCloseTo(3, 0);
    expect((await gesture([200], [150], [100])).start).toBeGreaterThan(pinched.start + 2);
  });

  it("fetches finer detail on zooming, and shows one microphone at a time", async () => {
    const person = await backend.enrol();
    const { id, chest } = await person.send(simulateChest({ seed: 1, durationSeconds: 20, microphones: 3 }).recording);
    const page = await visit(person, `#/recordings/${id}`);
    await see(page, "R peak to first sound");
    await see(page, "Heart sounds");
    expect(await page.getByText("Heart sounds").count()).toBe(1);
    expect(await page.getByLabel("Microphone").evaluate((select) => select.selectedIndex)).toBe(chest.microphone.index);
    const detail = page.waitForResponse(/waveform\?start=5&end=15/);
    await press(page, "Zoom in");
    expect((await (await detail).json()).traces.filter(({ type }) => type === "pcg")).toHaveLength(1);
  });

  it("shows a patient's trend with discards apart, what to coach, and the report as CSV and on paper", async () => {
    const page = await visit(moving, `#/patients/${moving.patient.id}`);
    await see(page, "180 severe");
    await see(page.getByRole("region", { name: "What to coach" }), moved.reasons[0].advice);
    expect(
      await page
        .locator(`.trend a[href$="${moved.id}"] > :last-child`)
        .evaluateAll((marks) => marks.map(({ classList }) => classList[0])),
    ).toEqual(["cross"]);
    expect(await page.locator("s").first().textContent()).toBe("171/108");

    const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Download CSV")]);
    expect(file.suggestedFilename()).toMatch(/^quality-report-.*\.csv$/);
    expect(await readFile(await file.path(), "utf8")).toContain("totals,,unreliable,1");
    await page.emulateMedia({ media: "print" });
    expect(await page.getByRole("button").count()).toBe(0);
    await see(page, "Quality report");
  });

  it("draws the baseline, and resets it", async () => {
    const person = await backend.enrol();
    for (let days = 16; days > 0; days--) await person.send(reading(118 + 4 * (days % 2), 76, daysAgo(days)));
    const page = await visit(person, `#/patients/${person.patient.id}`);
    await see(page, /^Baseline: 120\/76 mmHg/);
    await page.locator(".trend .band").first().waitFor();
    await press(page, "Reset baseline");
    await page.getByLabel("Note").fill("New tablets");
    await press(page, "Reset");
    await see(page, "still being learned, with 0 of");
    const { resets } = await callApi(person.clinician, "GET", `/v1/patients/${person.patient.id}/baseline`);
    expect(resets).toMatchObject([{ note: "New tablets" }]);
  });

  it("takes dates and times in the patient's zone, and follows a list to its end", async () => {
    const person = await backend.enrol({ timeZone: "Australia/Sydney" });
    const times = ["2025-02-28T12:59:00Z", "2025-02-28T13:00:00Z", "2025-03-01T21:05:00Z", "2025-03-02T12:59:00Z"];
    await seedRecordings(
      backend.services,
      times.map((time) => storedRecording(person.patient.id, time)),
    );
    const page = await visit(person, `#/patients/${person.patient.id}`);
    await page.route(/recordings\?/, (route) =>
      route.continue({
        url: route
          .request()
          .url()
          .replace(/limit=\d+/, "limit=1"),
      }),
    );
    await see(page, "No readings in this period");
    await press(page, "Dates…");
    await page.getByLabel("From").fill("2025-03-01");
    await page.getByLabel("To", { exact: true }).fill("2025-02-01");
    await press(page, "Show");
    await see(page, "The first date is after the last");
    await page.getByLabel("To", { exact: true }).fill("2025-03-02");
    await press(page, "Show");
    await see(page, "1 Mar 2025 to 2 Mar 2025");
    const listed = await page.getByRole("table", { name: "Recordings" }).getByRole("link").allTextContents();
    expect(listed).toEqual(["2 Mar 2025, 23:59", "2 Mar 2025, 08:05", "1 Mar 2025, 00:00"]);
  });
});
