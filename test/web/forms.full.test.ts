import { readFile } from "node:fs/promises";
import { expect, it } from "vitest";
import { seedRecordings, storedRecording } from "../support/backend/api.ts";
import { closed, confirm, daysAgo, useWard } from "./care-team.ts";
import { inspect } from "./inspect.ts";
import { describeWithBrowser, press, see } from "./with-browser.ts";

describeWithBrowser("the page's forms and reports", (open) => {
  const ward = useWard(open);

  it("has a new team's warning read, marks the box at fault, and points a second enrolment to the first", async () => {
    const { patient } = await ward.enrol("Ann");
    const page = await ward.visit("#/admin");
    const dialog = page.getByRole("dialog");
    await press(page, "Enrol a patient");
    const details = { Name: "Bea Twice", "Record number": "B-1", Phone: "none", Team: patient.team.toLowerCase() };
    for (const [label, value] of Object.entries(details)) await dialog.getByLabel(label).fill(value);
    for (let presses = 0; presses < 2; presses++) await dialog.getByLabel("Team").press("Enter");
    await see(dialog, `Did you mean “${patient.team}”?`);
    expect(await dialog.locator(".fault").count()).toBe(0);
    await confirm(page, "Enrol");
    await see(dialog, "Enter a phone number, such as");
    expect(await dialog.getByLabel("Phone").getAttribute("aria-invalid")).toBe("true");
    await inspect(page, "fault");
    await dialog.getByLabel("Phone").fill("");
    await page.route(/v1\/patients$/, (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await confirm(page, "Enrol");
    await see(dialog, "cannot be reached");
    await confirm(page, "Enrol");
    await see(dialog, "This patient is enrolled already.");
    await dialog.getByRole("link", { name: "Open their enrolment" }).click();
    await see(page.getByRole("heading", { level: 1 }), "Bea Twice");
  });

  it("warns of a typed limit that beats a preset, and keeps the reason, usual symptoms and review date", async () => {
    const { path, hash } = await ward.enrol("Ann");
    await ward.other("PUT", `${path}/policy`, { overrides: { rules: { severe: { systolicAbove: 170 } } } });
    const page = await ward.visit(`${hash}/limits`);
    await page.getByLabel("Preset").selectOption("pregnancy");
    await see(page, "Highest systolic: 170, where the preset has 160");
    await page.getByLabel("Reason").fill("28 weeks");
    await page.getByLabel("Slow pulse").fill("2");
    await press(page, "See what this would have raised");
    await see(page, /^Enter \d+ or more\.$/);
    await inspect(page, "limits-preset");
    await page.getByLabel("Slow pulse").fill("");
    await page.getByLabel("Dizziness").check();
    await page.getByLabel("Review these limits").fill("2090-02-01");
    await page.getByLabel("Slow rhythm").fill("35");
    await press(page, "Clear them, and use the preset's");
    await press(page, "Save these limits");
    await see(page, /Limits in force.*Preset: Pregnancy.*For review on 1 Feb 2090/);
    await see(page, "28 weeks");
    expect((await ward.other("GET", `${path}/policy`)).overrides).toEqual({
      preset: "pregnancy",
      rules: { symptom: { usual: ["dizziness"] }, "dangerous-rhythm": { slowAtMost: 35 } },
    });
  });

  it("sets a team's hours", async () => {
    const page = await ward.visit("#/settings");
    await page.getByRole("region", { name: ward.team }).getByRole("link").click();
    for (const day of ["Mon", "Fri"]) await page.getByLabel(day, { exact: true }).check();
    await page.getByLabel("Time zone").fill("Europe/Nowhere");
    await press(page, "Save for the whole team");
    await page.locator('[aria-invalid][name$="timeZone"]').fill("Europe/London");
    await inspect(page, "team-hours");
    await press(page, "Save for the whole team");
    await see(page, "Opening hours: Mon, Fri, 08:30–17:30, Europe/London");
  });

  it("offers the suggested limits on resolving, and sets them only by their own button", async () => {
    const person = await ward.enrol("Ann Known");
    for (let half = 9; half >= 0; half--)
      await person.measure(183 + ((half * 7) % 9), 94, { recordedAt: daysAgo(half / 2) });
    const page = await ward.visit(`#/alerts/${(await person.alert()).id}`);
    await press(page, "Resolve");
    await see(page, "With these limits");
    await inspect(page, "suggestion");
    await confirm(page, "Resolve");
    await press(page, "Reopen");
    await confirm(page, "Reopen");
    await closed(page);
    expect((await ward.other("GET", `${person.path}/policy`)).version).toBe(0);
    const { overrides, reviewOn } = await ward.other("GET", `${person.path}/policy/suggestion`);
    await press(page, "Resolve");
    await confirm(page, "Resolve and set these limits");
    await closed(page);
    await page.getByRole("button", { name: "Resolve" }).waitFor({ state: "detached" });
    expect(await ward.other("GET", `${person.path}/policy`)).toMatchObject({ overrides, reviewOn });
  });

  it("takes a phoned-in reading, asks about a slip, and shows who entered it", async () => {
    const person = await ward.enrol("Ann");
    const page = await ward.visit(person.hash);
    await press(page, "Enter a reading");
    const type = async (...values) => {
      for (const [at, label] of ["Systolic", "Diastolic"].entries()) await page.getByLabel(label).fill(values[at]);
      await confirm(page, "Save the reading");
    };
    await type("122", "205");
    await see(page, "Are they swapped?");
    await inspect(page, "phoned");
    await page.getByLabel("When it was taken").fill(daysAgo(0.01).slice(0, 16));
    await type("205", "122");
    await see(page, "Advice for the patient");
    await confirm(page, "Done");
    await see(page.getByRole("row", { name: "205/122" }), "Phoned in, entered by you");
    await ward.backend.settled();
    expect(await person.alert()).toMatchObject({ rule: "severe" });
  });

  it("marks a reading of unknown age, and offers no verdict that would count an error code", async () => {
    const person = await ward.enrol("Ann");
    await person.measure(118, 72, { recordedAt: daysAgo(0.1) });
    const { id } = await person.measure(0, 0);
    await person.measure(150, 95, { recordedAt: "2000-01-01T00:00:00Z" });
    const page = await ward.visit("#/patients");
    expect(await page.getByRole("row", { name: "Ann" }).innerText()).toMatch(
      /118\/72.*150\/95\D*, of unknown age.*118\/72/s,
    );
    await page.goto(`${ward.backend.url}/#/recordings/${id}`);
    await see(page, "Discarded");
    expect(await page.getByRole("button", { name: "Overrule" }).count()).toBe(0);
  });

  it("records a change of treatment, reports on the programme, and downloads the team that was chosen", async () => {
    const levels = { "Test Better": [152, 128], "Test Stuck": [150, 154], "Test Treated": [165, 160] };
    let person;
    for (const [name, [before, after]] of Object.entries(levels)) {
      person = await ward.enrol(name);
      const recordings = Array.from({ length: 60 }, (_, days) => {
        const reported = {
          systolic: (days < 30 ? after : before) + (days % 5) - 2,
          diastolic: 80 + (days % 3),
          pulse: 66,
        };
        return storedRecording(person.patient.id, daysAgo(days), { reported }, { deviceId: person.device.id });
      });
      await seedRecordings(ward.backend.services, recordings);
    }
    await ward.other("PUT", `${person.path}/policy`, { overrides: { rules: { severe: { systolicAbove: 140 } } } });
    for (let note = 1; note <= 7; note++) await ward.other("POST", `${person.path}/notes`, { text: `Call ${note}` });
    const page = await ward.visit(person.hash);
    await press(page, "Record a change of treatment");
    await page.getByLabel("What was changed").fill("Amlodipine raised to 10 mg");
    await page.getByLabel("Also reset the baseline").check();
    await confirm(page, "Record it");
    await see(page, "Reset by you");
    await person.measure(138, 80);
    await page.reload();
    await see(page.getByRole("table", { name: "Changes of treatment" }), "−22/−1");
    await page.locator(".trend .treatment").waitFor();
    const labels = await page
      .locator(".limit-name")
      .evaluateAll((all) => all.map((one) => Number(one.getAttribute("y"))));
    expect(labels.slice(1).every((y, at) => y - labels[at] > 11)).toBe(true);
    await inspect(page, "patient-treated");
    await page.emulateMedia({ media: "print" });
    await see(page, "Earlier ones are not printed");
    await page.emulateMedia({ media: null });

    await page.getByRole("link", { name: "Report" }).click();
    await page.getByLabel("Team", { exact: true }).selectOption(ward.team);
    const stuck = page.getByRole("table", { name: "Still above target" });
    await stuck.waitFor();
    expect(await stuck.getByRole("link").allTextContents()).toEqual(["Test Stuck"]);
    await inspect(page, "programme");
    await page.setViewportSize({ width: 375, height: 740 });
    const spills = await page.evaluate(() => {
      document.documentElement.style.fontSize = "200%";
      return document.querySelector(".tabs").scrollWidth > document.querySelector(".tabs").clientWidth;
    });
    expect(spills).toBe(false);
    await page.route(/Spare\/quality-report\?days=30$/, () => {});
    await page.getByLabel("Team", { exact: true }).selectOption("Spare");
    const [saved] = await Promise.all([page.waitForEvent("download"), press(page, "Download by patient")]);
    expect(saved.suggestedFilename()).toContain("spare-patients");
    expect(await readFile(await saved.path(), "utf8")).toMatch(/^\W*name,recordNumber[^\n]*\n$/);
  });
});
