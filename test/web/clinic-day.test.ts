import { readFile } from "node:fs/promises";
import jsQR from "jsqr";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../cli/client.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { startTestBackend } from "../support/backend/backend.ts";
import { confirm, daysAgo } from "./care-team.ts";
import { inspect } from "./inspect.ts";
import { describeWithBrowser, press, see, shownSpan } from "./with-browser.ts";

const TEAM = "Cardio/Renal";
const NAME = "Test Seán O’Brien";
const SLOW = { timeout: 400_000 };

/** Reads the code as a scanner would, from its squares drawn four pixels wide. */
async function readQrCode(code) {
  const { size, pixels } = await code.evaluate((picture) => {
    const size = 4 * picture.viewBox.baseVal.width;
    const pen = new OffscreenCanvas(size, size).getContext("2d");
    pen.fillStyle = "white";
    pen.fillRect(0, 0, size, size);
    pen.scale(4, 4);
    pen.fillStyle = "black";
    pen.fill(new Path2D(picture.firstChild.getAttribute("d")));
    return {
      size,
      pixels: btoa(Array.from(pen.getImageData(0, 0, size, size).data, (byte) => String.fromCharCode(byte)).join("")),
    };
  });
  return jsQR(new Uint8ClampedArray(Buffer.from(pixels, "base64")), size, size).data;
}

/** One day in a clinic, in order. Staff use the page alone, and devices the API. */
describeWithBrowser("a clinic's day", (open) => {
  let backend, nurse, device;
  beforeAll(async () => {
    backend = await startTestBackend();
    nurse = await backend.staff({ subject: "nurse-1", teams: [TEAM, "Maternity"] });
  });
  afterAll(() => backend.stop());

  async function signIn({ token }, prepare = () => {}) {
    const page = await open();
    await prepare(page);
    await page.goto(`${backend.url}/#token=${token}`);
    await page.getByRole("link", { name: "Settings" }).waitFor();
    return page;
  }

  const follow = (page, name) => page.getByRole("link", { name }).first().click();
  const names = (page) => page.locator("tbody bdi").allTextContents();

  async function measure(sender, systolic, diastolic, days = 0, more = {}) {
    const reported = { systolic, diastolic, pulse: 72, flags: more.flags };
    await callApi(sender, "POST", "/v1/readings", { recordedAt: daysAgo(days), reported, symptoms: more.symptoms });
    await backend.settled();
  }

  it("starts with an admin, who enrols a patient, hands over a token and subscribes the team", SLOW, async () => {
    const page = await signIn(backend.admin);
    await press(page, "Enrol a patient");
    const details = {
      Name: NAME,
      "Record number": "MRN-4471",
      "Birth date": "1948-03-21",
      Phone: "+1 202 555 0142",
      Team: TEAM,
    };
    for (const [label, value] of Object.entries(details)) await page.getByRole("dialog").getByLabel(label).fill(value);
    await confirm(page, "Enrol");
    await see(page, /There is no team “Cardio\/Renal” yet.*would notify nobody/);
    await inspect(page, "enrol");
    await confirm(page, "Enrol");

    await press(page, "Add a device");
    await page.getByLabel("Label").fill("Kitchen cuff");
    await confirm(page, "Show the link");
    const link = await readQrCode(page.getByRole("img", { name: "link as a QR code" }));
    await page.getByText("For a device maker's app").click();
    const code = page.getByRole("img", { name: "token as a QR code" });
    device = { url: backend.url, token: await page.getByRole("textbox", { name: "Token" }).inputValue() };
    expect(JSON.parse(await readQrCode(code))).toEqual(device);
    expect(link).toBe(`${backend.url}/me#${device.token}`);
    await inspect(page, "token");
    await confirm(page, "Done");
    await see(page, "Kitchen cuff");
    await inspect(page, "enrolment");

    await follow(page, "Admin");
    await see(page, "MRN-4471");
    await inspect(page, "enrolments");
    await follow(page, "Notifications");
    await see(page, "Nobody is told of the alerts of Cardio/Renal");
    await press(page, "Subscribe an address");
    await page.getByLabel("Email address").fill("ward@example.org");
    await page.getByLabel(TEAM).check();
    await confirm(page, "Subscribe");
    await see(page.getByRole("table", { name: "Teams" }), "ward@example.org");
    await press(page, "Send a test message");
    await see(page, "Sent to 1 subscriber");
    await expect
      .poll(() => backend.messages(), { timeout: 60_000 })
      .toMatchObject([{ address: "ward@example.org", alerts: [] }]);
    await inspect(page, "subscriptions");
  });

  it("brings an urgent alert to a nurse on any view, with all that is needed to act on it", SLOW, async () => {
    for (const days of [9, 7, 5, 3, 1]) await measure(device, 126 + days, 78, days);
    const page = await signIn(nurse, async (tab) => {
      await tab.clock.install();
      await tab.addInitScript(() => {
        window.signals = [];
        OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => signals.push("sound");
        window.Notification = class extends EventTarget {
          static permission = "granted";
          constructor(_title, { body }) {
            super();
            signals.push(body);
          }
        };
      });
    });
    await follow(page, "Settings");
    await page.getByLabel("The name that your team sees").fill("Test nurse");
    await press(page, "Save the name");
    await see(page, "Saved.");
    await inspect(page, "settings");

    await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 5000);
    await measure(device, 220, 130, 0, { symptoms: ["worried since lunch"] });
    await page.clock.runFor(15_000);
    await see(page.getByRole("alert"), "An urgent alert is waiting.");
    expect([...new Set(await page.evaluate(() => signals))]).toEqual(["sound", "An urgent alert is waiting."]);
    await page.clock.resume();
    await measure(device, 138, 84);
    await follow(page, "Show it");
    await see(page, "Nobody will be notified of the next alert");
    await see(page, "Worst 220/130 · Latest 138/84");
    await inspect(page, "inbox");

    await follow(page, "Severely high pressure");
    await see(page, "Born 21 Mar 1948 · Record MRN-4471");
    await see(page, "Symptoms: Worried since lunch");
    expect(await page.getByRole("link", { name: "555 0142" }).getAttribute("href")).toBe("tel:+12025550142");
    expect(await page.getByRole("table", { name: "Readings before and after" }).getByRole("link").count()).toBe(7);
    await press(page, "Write a note");
    await page.getByRole("textbox").fill("Phoned. Had missed two doses.");
    await confirm(page, "Save the note");
    await see(page.getByRole("region", { name: "Last notes" }), "Had missed two doses");
    await page.locator(".trend svg").waitFor();
    await inspect(page, "alert");
    await press(page, "Resolve");
    await confirm(page, "Resolve");
    await page.getByText("An urgent alert is waiting.").waitFor({ state: "detached" });
    await press(page, "Reopen");
    await confirm(page, "Reopen");
    await see(page.getByRole("alert"), "An urgent alert is waiting.");
    await press(page, "Acknowledge");
    await see(page, "Acknowledged by you");
  });

  it("lets the nurse find, sort and filter patients, change limits, pause, and read the timeline", SLOW, async () => {
    const others = { "Test Abel": [112, 56], "Test Zoë": [179, 119] };
    for (const [name, values] of Object.entries(others)) {
      await measure((await backend.enrol({ name, team: "Maternity" })).device, ...values);
    }
    const page = await signIn(nurse);
    await follow(page, "Patients");
    await expect.poll(() => names(page), { timeout: 60_000 }).toEqual([NAME, "Test Zoë", "Test Abel"]);
    await see(page.getByRole("row", { name: "Zoë" }), "Outside limits");
    await inspect(page, "patients");
    const expectNames = (expected) => expect.poll(() => names(page), { timeout: 60_000 }).toEqual(expected);
    await page.getByRole("link", { name: "Patient", exact: true }).click();
    await expectNames(["Test Abel", NAME, "Test Zoë"]);
    await page.getByLabel("Team").selectOption("Maternity");
    await expectNames(["Test Abel", "Test Zoë"]);
    await page.getByLabel("Team").selectOption("");
    await expectNames(["Test Abel", NAME, "Test Zoë"]);
    await page.getByLabel("Find a patient").fill("obrien sean");
    await expectNames([NAME]);
    await follow(page, NAME);
    await see(page, "Quality report");
    await page.goBack();
    await expectNames([NAME]);
    expect([await page.getByLabel("Find a patient").inputValue(), page.url().includes("brien")]).toEqual([
      "obrien sean",
      false,
    ]);

    await follow(page, NAME);
    await follow(page, "Change limits");
    await page.getByLabel("Highest systolic").fill("130");
    expect(await page.getByRole("button", { name: "Save these limits" }).count()).toBe(0);
    await press(page, "See what this would have raised");
    await see(page, "135/78 mmHg, above the limit of 130/120");
    await inspect(page, "limits");
    await page.getByLabel("Highest systolic").fill("");
    await page.getByLabel("Preset").selectOption("acc-aha");
    await press(page, "Save these limits");
    await press(page, "Pause monitoring");
    await page.getByRole("textbox", { name: "Note" }).fill("In hospital");
    await confirm(page, "Pause");
    await see(page, "Monitoring is paused until someone resumes it.");
    const timeline = page.getByRole("region", { name: "Timeline" });
    for (const text of ["Monitoring paused", "Preset: from not set to ACC/AHA", "Had missed two doses", "Test nurse"])
      await see(timeline, text);
    await page.getByRole("table", { name: "Recordings" }).getByRole("img", { name: "past the urgent limit" }).waitFor();
    await inspect(page, "patient");
  });

  it("opens a dangerous rhythm's alert on the stretch to look at", SLOW, async () => {
    const person = await backend.enrol({ name: "Test patch", team: TEAM });
    await person.send(
      simulateChest({ seed: 3, durationSeconds: 60, episodes: [{ kind: "pause", start: 40, end: 46 }] }).recording,
    );
    const page = await signIn(nurse);
    await follow(page, "Possibly dangerous rhythm");
    await see(page, "Rhythm to look at");
    const { start, end } = await shownSpan(page);
    expect([start > 30, start < 40, end > 46, end < 56]).toEqual([true, true, true, true]);
    await inspect(page, "rhythm");
    await follow(page, "See the recording");
    await see(page, "This recording may show a pause");
    await see(page, "Rhythm to look at");
    await inspect(page, "recording");
  });

  it("gives the team's report, on the screen and as CSV", SLOW, async () => {
    for (const days of [2, 4, 6]) await measure(device, 140, 90, days, { flags: ["cuff-loose"] });
    const page = await signIn(nurse);
    await follow(page, "Report");
    await see(page.getByRole("region", { name: "Who needs coaching" }), NAME);
    await see(page.getByRole("region", { name: "By device" }), "3 of 10");
    await inspect(page, "report");
    const [saved] = await Promise.all([page.waitForEvent("download"), press(page, "Download CSV")]);
    expect(await readFile(await saved.path(), "utf8")).toContain("cuff-loose");
  });

  it("signs out when left idle, and still says that an urgent alert is waiting", SLOW, async () => {
    const page = await signIn(nurse, (tab) => tab.clock.install());
    await see(page, NAME);
    await page.waitForFunction(() => sessionStorage.getItem("steadybeat.watch"));
    await page.clock.fastForward(15 * 60_000);
    await see(page, "You were signed out after 15 minutes");
    await measure(device, 130, 80, 0, { symptoms: ["chest-pain"] });
    await page.clock.fastForward(15_000);
    await see(page, "2 urgent alerts are waiting.");
    expect(await page.locator("body").innerText()).not.toContain("Test");
    expect(await page.evaluate(() => sessionStorage.getItem("steadybeat.tokens"))).toBeNull();
    await inspect(page, "signed-out");
  });
});
