import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { createHandlers } from "../../infra/local/backend.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { startTestBackend } from "../support/backend/backend.ts";
import { startHostedPages } from "./hosted-pages.ts";
import { describeWithBrowser, paintedColumns, press, see } from "./with-browser.ts";

describeWithBrowser("signing in through the hosted pages", (open) => {
  let backend, hosted, ada;
  const [issued, expired] = [[], []];
  const expireTokens = () => expired.push(...issued);

  beforeAll(async () => {
    hosted = await startHostedPages();
    backend = await startTestBackend({
      handlers(services) {
        const handlers = createHandlers({ ...services, settings: { ...services.settings, SIGN_IN_URL: hosted.url } });
        const api = (event, context) => {
          const isExpired = expired.includes(event.headers.authorization?.split(" ")[1]);
          return handlers.api(isExpired ? { ...event, headers: {} } : event, context);
        };
        return { ...handlers, api };
      },
    });
    ada = await backend.enrol({ name: "Ada Example", team: "ward" });
    const { recording } = simulateCuff({ seed: 3, systolic: 198, diastolic: 126 });
    await ada.send({ ...recording, reported: { systolic: 198, diastolic: 126 } });
    hosted.pageUrl = backend.url;
    hosted.issueToken = async () => {
      // Each lasts a little longer, so that two of one second differ.
      issued.push(await backend.signToken({ subject: hosted.user, teams: ["ward"], validHours: 1 + issued.length }));
      return issued.at(-1);
    };
  });
  beforeEach(() => {
    Object.assign(hosted, { calls: [], failing: false, user: "nurse-7" }).refreshTokens.clear();
  });
  afterAll(() => Promise.all([backend.stop(), hosted.stop()]));

  async function reachHostedPage(hash = "") {
    const page = await open();
    await page.goto(`${backend.url}/${hash}`);
    await press(page, "Sign in");
    await see(page, "Allow");
    return page;
  }

  async function signIn(hash) {
    const page = await reachHostedPage(hash);
    await page.getByText("Allow").click();
    await see(page, "Ada Example");
    return page;
  }

  const goToPatients = (page) => page.getByRole("link", { name: "Patients" }).click();

  it("opens a notification's alert, follows it to the waveform and acknowledges it", async () => {
    const [{ id }] = await ada.alerts();
    const page = await signIn(`#/alerts/${id}`);
    expect(page.url()).toBe(`${backend.url}/#/alerts/${id}`);
    await see(page, "Blood pressure of 198/126 mmHg");
    await see(page, "Systolic above");

    await page.getByRole("link", { name: "See the recording" }).click();
    await see(page, "Pulses in the cuff");
    const painted = await paintedColumns(page);
    expect(painted.trace.length).toBeGreaterThan(300);
    expect(painted.clean.length).toBeGreaterThan(100);

    await press(page, "Acknowledge");
    await see(page, "Acknowledged");
    expect(await ada.alerts()).toMatchObject([{ status: "acknowledged", acknowledged: { by: "nurse-7" } }]);
    await page.reload();
    await see(page, "Acknowledged");
    expect(hosted.calls).toEqual(["/oauth2/authorize", "authorization_code"]);
  });

  it("renews the token once when the API refuses it, and ahead of its expiry", async () => {
    const page = await signIn("#/patients");
    const refreshes = () => hosted.calls.filter((call) => call === "refresh_token").length;
    expireTokens();
    await page.getByRole("link", { name: "Ada Example" }).click();
    await see(page, "Quality report");
    expect(refreshes()).toBe(1);

    await page.clock.setFixedTime(Date.now() + 14.5 * 60_000);
    await page.getByRole("link", { name: "Alerts" }).click();
    await see(page, "Most dangerous first");
    expect(refreshes()).toBe(2);
  });

  it("keeps the session through an outage of the hosted pages, and ends it when they refuse", async () => {
    const page = await signIn();
    expireTokens();
    hosted.failing = true;
    await goToPatients(page);
    await see(page, "The sign-in service cannot be reached");
    hosted.failing = false;
    hosted.refreshTokens.clear();
    await press(page, "Try again");
    await see(page, "Your session has ended");

    await press(page, "Sign in");
    await page.getByText("Allow").click();
    await see(page, "Last pressure");
  });

  it("signs out here and there", async () => {
    const page = await signIn();
    const returned = page.waitForEvent("load");
    await press(page, "Sign out");
    await returned;
    await see(page, "See your team's alerts");
    expect(hosted.calls.slice(2)).toEqual(["/oauth2/revoke", "/logout"]);
    expect(hosted.refreshTokens.size).toBe(0);
    expect(await page.evaluate(() => sessionStorage.length + localStorage.length)).toBe(0);
  });

  it("keeps a draft through an idle sign-out, for its author alone", async () => {
    const page = await open();
    await page.clock.install();
    await page.goto(`${backend.url}/#/patients/${ada.patient.id}`);
    async function openNoteAs(user) {
      hosted.user = user;
      await press(page, "Sign in");
      await page.getByText("Allow").click();
      await press(page, "Write a note");
      return page.getByRole("textbox");
    }
    async function leaveIdle() {
      const returned = page.waitForEvent("load");
      await page.clock.fastForward(15.1 * 60_000);
      await returned;
      await see(page, "You were signed out after 15 minutes");
    }
    await (await openNoteAs("nurse-7")).fill("Half written");
    await leaveIdle();
    expect(hosted.refreshTokens.size).toBe(0);
    expect(await (await openNoteAs("nurse-8")).inputValue()).toBe("");
    await leaveIdle();
    expect(await (await openNoteAs("nurse-7")).inputValue()).toBe("Half written");
    await press(page, "Cancel");
    const returned = page.waitForEvent("load");
    await press(page, "Sign out");
    await returned;
    expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain("Half written");
  });

  it("redeems no code that comes back with another state", async () => {
    const page = await reachHostedPage();
    const answer = new URL(await page.getByText("Allow").getAttribute("href"));
    answer.searchParams.set("state", "another");
    await page.goto(answer.href);
    await see(page, "That sign-in was not started in this tab");
    expect(page.url()).toBe(`${backend.url}/`);
    expect(hosted.calls).toEqual(["/oauth2/authorize"]);
  });

  it("says why a sign-in was denied, and takes no token from a link", async () => {
    const page = await reachHostedPage();
    await page.getByText("Deny").click();
    await see(page, "Sign-in failed: access_denied");
    await page.goto(`${backend.url}/#token=${ada.clinician.token}`);
    await page.getByRole("alert").waitFor({ state: "detached" });
    await see(page, "See your team's alerts");
    expect(page.url()).toBe(`${backend.url}/`);
  });
});
