import { expect, it } from "vitest";
import { reading } from "../support/backend/backend.ts";
import { daysAgo, movedCuff, signInAt, useCareTeam } from "./care-team.ts";
import { describeWithBrowser, press, see, shownSpan } from "./with-browser.ts";

const HOSTILE = `<img src=x onerror=alert(1)><script>alert(2)</script>"'&amp;`;

describeWithBrowser("the care team's page", (open) => {
  let backend, moving, moved;
  useCareTeam((ready) => {
    ({ backend, moving, moved } = ready);
  });
  const visit = async (person, hash, options) => signInAt(await open(options), person, hash);

  async function withAlert(enrolment) {
    const person = await backend.enrol(enrolment);
    const recording = await person.send(reading(195, 122, daysAgo(0.01)));
    return { ...person, recording, alert: (await person.alerts())[0] };
  }

  async function tabTo(page, text) {
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press("Tab");
      const name = await page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
      if (name === text) return;
    }
    expect.fail(`Tab never reaches "${text}"`);
  }

  it("signs in by a link or a pasted token, keeps the view asked for, and hides the token", async () => {
    const page = await open();
    const wanted = `${backend.url}/#/recordings/${moved.id}`;
    await page.goto(wanted);
    await page.getByLabel("Token").fill("not.a.token");
    await press(page, "Sign in");
    await see(page, "That token is not one of this backend's");
    await page.goto(`${backend.url}/#token=${moving.clinician.token}`);
    await see(page, "Pulses in the cuff");
    expect(page.url()).toBe(wanted);

    await press(page, "Sign out");
    await page.getByLabel("Token").fill(backend.admin.token);
    await press(page, "Sign in");
    await see(page, "Enrol a patient");
    await page.goto(`${backend.url}/#/patients`);
    await see(page, "Your account is in no care team");
  });

  it("zooms, acknowledges and resolves by keyboard alone", async () => {
    const page = await visit(moving, `#/recordings/${moved.id}`);
    await see(page, "Pulses in the cuff");
    await tabTo(page, "Plots");
    const whole = await shownSpan(page);
    await page.keyboard.press("+");
    const zoomed = await shownSpan(page);
    expect(zoomed.seconds).toBeCloseTo(whole.seconds / 2, 0);
    await page.keyboard.press("ArrowRight");
    expect((await shownSpan(page)).start).toBeCloseTo(zoomed.start + zoomed.seconds / 4, 0);
    await page.keyboard.press("0");
    expect(await shownSpan(page)).toEqual(whole);

    const person = await withAlert({ name: "Kay" });
    const inbox = await visit(person);
    await tabTo(inbox, "Acknowledge");
    await inbox.keyboard.press("Enter");
    await see(inbox, "Acknowledged");
    await tabTo(inbox, "Resolve");
    await inbox.keyboard.press("Enter");
    await inbox.keyboard.type("Phoned; retake was normal.");
    await tabTo(inbox, "Resolve");
    await inbox.keyboard.press("Enter");
    await inbox.locator("article:focus", { hasText: "Phoned; retake was normal." }).waitFor();
    expect(await person.alerts()).toEqual([]);
    await inbox.getByRole("link", { name: "Resolved", exact: true }).click();
    await see(inbox, "Newest first");
    await see(inbox, "Phoned; retake was normal.");
  });

  it("shows a discarded latest reading in the worklist only when it is past an urgent limit", async () => {
    const person = await backend.enrol({ name: "Kay" });
    await person.send(reading(124, 78, daysAgo(1)));
    await person.send({ ...movedCuff(2, { systolic: 171, diastolic: 108 }), recordedAt: daysAgo(0.5) });
    const page = await visit(person, "#/patients");
    const row = page.getByRole("row", { name: /Kay/ });
    await see(page, "1 of 2");
    expect(await row.innerText()).not.toContain("Latest");

    await person.send({ ...movedCuff(3, { systolic: 220, diastolic: 130 }), recordedAt: daysAgo(0.001) });
    await page.reload();
    await see(page, "1 of 3");
    expect(await row.innerText()).toMatch(/124\D+78.*Latest: \D*220\D+130\D*, discarded/s);
  });

  it("keeps a hostile name, team, note and reason as text", async () => {
    const person = await withAlert({ name: HOSTILE, team: "<b>ward</b>" });
    const page = await visit(person);
    const expectText = async (text) => {
      await see(page, text);
      expect(await page.locator("main :is(img, script, b)").count()).toBe(0);
    };
    await expectText(HOSTILE);
    await page.getByRole("link", { name: HOSTILE }).click();
    await press(page, "Acknowledge with a note");
    await page.getByRole("textbox").fill(`Note ${HOSTILE}`);
    await press(page, "Save the note");
    await see(page, "Acknowledged by you");
    await expectText(`Note ${HOSTILE}`);
    await expectText("Team <b>ward</b>");

    await page.getByRole("link", { name: "See the recording" }).click();
    await see(page, "The device sent only its numbers");
    await press(page, "Overrule");
    await page.getByLabel("New verdict").selectOption("unreliable");
    await page.getByLabel("Reason").fill(`Reason ${HOSTILE}`);
    await press(page.getByRole("dialog"), "Overrule");
    await see(page, "Changed from Unverified to Discarded by you");
    await expectText(`Reason ${HOSTILE}`);
    await page.getByRole("link", { name: HOSTILE }).click();
    await see(page, "Quality report");
    await expectText(`Overruled: Reason ${HOSTILE}`);
    expect(await page.title()).toMatch(/^(URGENT · )?Patient · Steadybeat$/);
  });

  it("does not resolve over a reading that arrived unseen, and keeps the note", async () => {
    const person = await withAlert();
    const page = await visit(person, `#/alerts/${person.alert.id}`);
    await see(page, "Nobody was notified of this alert");
    await press(page, "Resolve");
    await page.getByRole("textbox").fill("Spoke to them");
    await person.send(reading(197, 123));
    await press(page.getByRole("dialog"), "Resolve");
    await see(page, "A later reading has joined");
    expect(await person.alerts()).toMatchObject([{ status: "open" }]);
    await press(page, "Cancel");
    await see(page, "197/123");
    await press(page, "Resolve");
    await press(page.getByRole("dialog"), "Resolve");
    await see(page, "Resolved by you");
    await see(page, "Spoke to them");
  });

  it("brings new alerts in by itself, most urgent first, and says when it cannot", async () => {
    const team = "night shift";
    const [early, late] = [await backend.enrol({ team, name: "Early" }), await backend.enrol({ team, name: "Late" })];
    const page = await open();
    await page.clock.install();
    await page.goto(`${backend.url}/#token=${early.clinician.token}`);
    await see(page, "No unresolved alerts");
    await early.send(reading(110, 45));
    await late.send(reading(200, 125));
    await page.clock.fastForward(60_000);
    await see(page, "Late");
    expect(await page.locator("article bdi").allTextContents()).toEqual(["Late", "Early"]);
    expect(await page.title()).toBe("URGENT · (2) Alerts · Steadybeat");

    await page.context().setOffline(true);
    await page.clock.fastForward(60_000);
    await see(page, "What you see is not up to date");
    await press(page.getByRole("article").first(), "Acknowledge");
    await see(page.getByRole("article").first(), "Steadybeat cannot be reached");
    await page.context().setOffline(false);
    await press(page, "Try again");
    await page.getByText("not up to date").waitFor({ state: "detached" });
  });

  it("has loading, empty and error states", async () => {
    const page = await visit({ clinician: await backend.staff({ teams: ["nobody"] }) });
    const held = Promise.withResolvers();
    await page.route(/worklist/, (route) => held.promise.then(() => route.fulfill({ status: 502, body: "" })), {
      times: 1,
    });
    await page.getByRole("link", { name: "Patients" }).click();
    await see(page, "Loading…");
    held.resolve();
    await see(page, "Steadybeat answered with error 502");
    await press(page, "Try again");
    await see(page, "No patients yet");
    await page.goto(`${backend.url}/#/recordings/${moved.id}`);
    await see(page, "Not found");
    await page.goto(`${backend.url}/#/patients/../../v1/audit`);
    await see(page, "There is no page at this address");

    const rejected = await moving.send(Buffer.from("{ not a recording"));
    const other = await visit(moving, `#/recordings/${rejected.id}`);
    await see(other, rejected.cause);
    await other.route(/waveform/, (route) => route.fulfill({ status: 410, json: { detail: "The file is gone." } }));
    await other.goto(`${backend.url}/#/recordings/${moved.id}`);
    await see(other, "The signals did not load. The file is gone.");
    await see(other, moved.reasons[0].message);
  });
});
