import { expect, it } from "vitest";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { closed, confirm, update, useWard } from "./care-team.ts";
import { inspect } from "./inspect.ts";
import { describeWithBrowser, press, see, shownSpan } from "./with-browser.ts";

const SHORT = { viewport: { width: 1280, height: 500 } };

describeWithBrowser("the page, while a colleague works too", (open) => {
  const ward = useWard(open);

  async function enrolWithAlerts(pressures) {
    const people = {};
    for (const [name, systolic] of Object.entries(pressures)) {
      people[name] = await ward.enrol(name);
      await people[name].measure(systolic, 100);
    }
    return people;
  }

  it("keeps the whole of an alert current, and the zoom until the recording changes", async () => {
    const person = await ward.enrol("Test patch");
    const withPause = (seed, start, end) =>
      simulateChest({ seed, durationSeconds: 40, episodes: [{ kind: "pause", start, end }] }).recording;
    await person.send(withPause(3, 8, 13));
    const page = await ward.visit(`#/alerts/${(await person.alert()).id}`);
    await see(page, "Rhythm to look at");
    await page.getByLabel("Plots").press("+");
    const zoomed = await shownSpan(page);
    await ward.other("POST", `${person.path}/notes`, { text: "Rang, no answer" });
    await person.measure(120, 80, { symptoms: ["fainting"] });
    await update(page);
    await see(page, "Symptoms: Fainting");
    await see(page.getByRole("region", { name: "Last notes" }), "Nurse Two");
    expect(await shownSpan(page)).toEqual(zoomed);

    const graver = await person.send(withPause(4, 24, 36));
    await update(page);
    await page.locator(`a[href*="${graver.id}"]`, { hasText: "See the recording" }).waitFor();
    await expect.poll(async () => (await shownSpan(page)).end, { timeout: 30_000 }).toBeGreaterThan(35);
  });

  it("holds a row's button under the pointer as others come and go, and says who has an alert", async () => {
    const { Ann, Bea } = await enrolWithAlerts({ Ann: 200, Bea: 190 });
    const page = await ward.visit();
    const button = page.locator("article", { hasText: "Bea" }).getByRole("button", { name: "Acknowledge" });
    await see(page, "2 urgent alerts are waiting");
    await button.hover();
    const { x, y, width, height } = await button.boundingBox();
    const underHand = () =>
      page.evaluate(
        ([x, y]) =>
          document.elementFromPoint(x, y).closest("button")?.closest("article").querySelector("bdi").textContent,
        [x + width / 2, y + height / 2],
      );
    await ward.other("POST", `/v1/alerts/${(await Ann.alert()).id}/acknowledge`);
    await update(page);
    await see(page, "Acknowledged by Nurse Two");
    expect(await underHand()).toBe("Bea");
    const { Cy } = await enrolWithAlerts({ Cy: 230, Di: 220 });
    await update(page);
    await see(page, "4 alerts.");
    expect(await underHand()).toBe("Bea");
    await ward.other("POST", `/v1/alerts/${(await Bea.alert()).id}/resolve`);
    await update(page);
    await see(page, "The row under your pointer has left this list");
    expect(await underHand()).toBe("Bea");
    await page.mouse.move(1, 1);
    await see(page, "3 alerts.");

    await ward.other("POST", `/v1/alerts/${(await Cy.alert()).id}/acknowledge`);
    const row = page.locator("article", { hasText: "Cy" });
    await press(row, "Acknowledge");
    await see(row, "Acknowledged by Nurse Two");
    await press(row, "Resolve");
    await see(page.getByRole("dialog"), "Cy");
    await confirm(page, "Cancel");
    await inspect(page, "inbox-shared");
  });

  it("shows what joined an alert before it is resolved, and resolves at the next press", async () => {
    const { Ann } = await enrolWithAlerts({ Ann: 190 });
    const page = await ward.visit(`#/alerts/${(await Ann.alert()).id}`);
    await press(page, "Acknowledge with a note");
    await page.getByRole("textbox").fill("  ");
    await confirm(page, "Save the note");
    await see(page, "Fill this in.");
    await confirm(page, "Cancel");
    await press(page, "Resolve");
    await Ann.measure(231, 133);
    await confirm(page, "Resolve");
    await see(page.getByRole("dialog"), "A later reading has joined: 231/133");
    await inspect(page, "conflict");
    await confirm(page, "Resolve");
    await see(page, "Resolved by you");
  });

  it("says who withdrew an alert and why, and offers to resolve it", async () => {
    const person = await ward.enrol("Ann");
    const { id } = await person.measure(200, 125);
    await ward.other("POST", `/v1/recordings/${id}/overrule`, { verdict: "unreliable", reason: "Her husband's arm" });
    await ward.backend.settled();
    const page = await ward.visit();
    await see(page, "Withdrawn by Nurse Two");
    await see(page, "Her husband's arm");
    expect(await page.getByRole("article").getByRole("button").allTextContents()).toEqual(["Resolve"]);
    expect((await ward.other("GET", "/v1/urgent")).count).toBe(0);
    await inspect(page, "withdrawn");
    await page.goto(`${ward.backend.url}/#/report?team=${encodeURIComponent(ward.team)}`);
    await see(page, "0 answered, 1 withdrawn or ended");
  });

  it("names the author of a note on an alert that someone else has", async () => {
    const { Ann } = await enrolWithAlerts({ Ann: 200 });
    const page = await ward.visit();
    await press(page, "Acknowledge");
    await see(page, "Acknowledged by you");
    await ward.other("POST", `/v1/alerts/${(await Ann.alert()).id}/acknowledge`, { note: "Rang her son" });
    await update(page);
    await see(page, "Rang her son (Nurse Two)");
  });

  it("withdraws the rhythm alert of a discarded recording at one overruling, and presumes no verdict", async () => {
    const person = await ward.enrol("Ann");
    const episodes = [{ kind: "pause", start: 18, end: 25 }];
    const sent = await person.send(
      simulateChest({ seed: 3, durationSeconds: 40, task: "restless", episodes }).recording,
    );
    expect(sent.verdict).toBe("unreliable");
    const page = await ward.visit(`#/recordings/${sent.id}`);
    await press(page, "Overrule");
    await page.getByLabel("Reason").fill("A lead came off");
    await confirm(page, "Overrule");
    await page.locator("select:invalid:focus").waitFor();
    await page.getByLabel("New verdict").selectOption("unreliable");
    await confirm(page, "Overrule");
    await see(page, "Confirmed as Discarded by you");
    await ward.backend.settled();
    expect(await person.alert()).toMatchObject({ rule: "dangerous-rhythm", withdrawn: true });
  });

  it("saves only the details that were edited, and asks where a colleague edited the same", async () => {
    const { patient, path } = await ward.enrol("Ann Smith");
    const page = await ward.visit(`#/admin/patients/${patient.id}`);
    async function editPhone(phone, meanwhile) {
      await press(page, "Edit details");
      await page.getByLabel("Phone").fill(phone);
      await ward.other("PATCH", path, meanwhile);
      await confirm(page, "Save");
    }
    await editPhone("555 0101", { name: "Anne Smith", team: "Spare" });
    await see(page, "Team Spare");
    expect(await ward.other("GET", path)).toMatchObject({ name: "Anne Smith", team: "Spare", phone: "555 0101" });
    await editPhone("555 0102", { phone: "555 0103" });
    await see(page, "Phone: a colleague changed it from 555 0101 to 555 0103");
    await confirm(page, "Save");
    await see(page, "555 0102");
  });

  it("tells of a colleague's pause before replacing it, and extends a pause", async () => {
    const { path, hash } = await ward.enrol("Ann");
    const page = await ward.visit(hash);
    await press(page, "Pause monitoring");
    await ward.other("POST", `${path}/pause`, { until: "2090-01-06", note: "In hospital" });
    await confirm(page, "Pause");
    await see(page, /paused until 6 Jan 2090.*Nurse Two: In hospital/);
    await confirm(page, "Cancel");
    await press(page, "Change the pause");
    await page.getByLabel("Last day").fill("2090-01-20");
    await confirm(page, "Save");
    await see(page.getByRole("region", { name: "Timeline" }), "Monitoring paused until 20 Jan 2090");
    expect((await ward.other("GET", path)).paused.note).toBe("In hospital");
  });

  it("saves limits on top of a colleague's, once theirs have been shown", async () => {
    const { path, hash } = await ward.enrol("Ann");
    const page = await ward.visit(`${hash}/limits`);
    await page.getByLabel("Highest systolic").fill("190");
    await press(page, "See what this would have raised");
    await ward.other("PUT", `${path}/policy`, {
      overrides: { countUnverified: false, rules: { pulse: { atMost: 35 } } },
    });
    await press(page, "Save these limits");
    await see(page, "slow pulse: from not set to 35");
    expect(await page.getByLabel("Slow pulse").inputValue()).toBe("35");
    await press(page, "Save these limits");
    await see(page, "Count unverified readings: from the team's (now on) to off");
    expect((await ward.other("GET", `${path}/policy`)).overrides).toEqual({
      countUnverified: false,
      rules: { pulse: { atMost: 35 }, severe: { systolicAbove: 190 } },
    });
  });

  it("keeps each list's filters, search and place, and the banner leads back to the top", async () => {
    const { Gone } = await enrolWithAlerts({ Ann: 200, Bea: 195, Cy: 190, Gone: 120, Zed: 185 });
    await ward.other("POST", `${Gone.path}/discharge`);
    const page = await ward.visit("#/alerts?rule=severe", SHORT);
    const link = page.getByRole("link", { name: "Zed" });
    await see(page, "4 urgent alerts are waiting");
    await link.scrollIntoViewIfNeeded();
    const left = await page.evaluate(() => scrollY);
    await link.click();
    await page.locator(".back").click();
    await link.waitFor();
    expect([left > 100, await page.evaluate(() => scrollY), await page.getByLabel("Rule").inputValue()]).toEqual([
      true,
      left,
      "severe",
    ]);
    await page.getByRole("link", { name: "Show them" }).click();
    await expect.poll(() => page.getByLabel("Rule").inputValue(), { timeout: 30_000 }).toBe("");
    expect(await page.evaluate(() => scrollY)).toBe(0);

    await page.getByRole("link", { name: "Admin" }).click();
    await page.getByLabel("Find a patient").pressSequentially("zed", { delay: 300 });
    await see(page, "1 matching patient");
    await page.getByRole("link", { name: "Patients" }).click();
    await see(page.getByRole("table"), "Ann");
    await page.getByLabel("Find a patient").fill("gone");
    await see(page.getByRole("region", { name: "Discharged patients who match" }), "Gone");
  });

  it("tells an admin who will hear what before a subscription goes, and edits one", async () => {
    await ward.enrol("Ann");
    const address = "cardiology.outpatients@hospital.example.org";
    await ward.backend.listen(ward.team, { address });
    const page = await ward.visit("#/admin/notifications");
    await press(page, "Subscribe an address");
    await page.getByLabel("Email address").fill("+1 202 555 0199");
    await page.getByLabel(ward.team).check();
    await page.getByLabel("It gets").selectOption("urgent");
    await confirm(page, "Subscribe");
    await see(page.getByRole("table", { name: "Teams" }), "+12025550199");
    await inspect(page, "subscriptions-two");
    const row = page.getByRole("table", { name: "Subscriptions" }).getByRole("row", { name: address });
    expect((await row.getByText(address).boundingBox()).height).toBeLessThan(30);
    await press(row, "Remove");
    await see(page, "Urgent alerts: +12025550199");
    await see(page, "Warnings: Nobody");
    await confirm(page, "Cancel");
    await press(row, "Edit");
    await page.getByLabel("It gets").selectOption("urgent");
    await confirm(page, "Save");
    await see(page, `Nobody would be told of the warnings of ${ward.team}`);
    await confirm(page, "Save");
    await closed(page);
    await see(row, "Urgent alerts only");
  });
});
