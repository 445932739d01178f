import { expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { describeWithBrowser, press, see } from "../with-browser.ts";
import { inspect, seeDelivered, sendNumbers, typeNumbers, usePatients } from "./phone.ts";

const NOT_TOLD = "Your care team has not been told yet.";

describeWithBrowser("the patient's page", (open) => {
  const { backend, arrive } = usePatients(open);
  const rules = (alerts) => backend.settled().then(async () => (await alerts()).map(({ rule }) => rule));

  it("takes a first reading, with the token in no URL, and can be installed", async () => {
    const urls = [];
    const prepare = (page) => page.context().on("request", (request) => urls.push(request.url().split("#")[0]));
    const { page, counted } = await arrive({ prepare });
    await inspect(page, "home");
    await press(page, "Next");
    await see(page, "Type the numbers that your monitor shows.");
    await typeNumbers(page, 128, 82, 66);
    await see(page, "How do you feel?");
    await inspect(page, "symptoms");
    await page.getByRole("button", { name: "Send" }).dblclick();
    await seeDelivered(page);
    await inspect(page, "delivered");
    expect(await counted()).toMatchObject([{ reading: { systolic: 128, diastolic: 82, pulse: 66 } }]);
    await page.goBack();
    await press(page, "How to measure");
    await inspect(page, "help");
    await page.reload();
    await press(page, "My readings");
    await see(page.getByRole("listitem"), "128/82");
    expect([...urls, page.url()].filter((url) => url.includes("sbd_"))).toEqual([]);
    const browser = await page.context().newCDPSession(page);
    const { installabilityErrors } = await browser.send("Page.getInstallabilityErrors");
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  });

  it("asks about a likely slip, and sends only what the patient settles on", async () => {
    const { page, counted } = await arrive();
    await typeNumbers(page, 82, 128);
    await see(page, "They may be swapped");
    await inspect(page, "slip");
    await press(page, "Use 128/82");
    await press(page, "Send");
    await seeDelivered(page);
    await press(page, "Done");
    await typeNumbers(page, 1300, 80);
    await press(page, "Change the numbers");
    await see(page.getByRole("heading"), "Change the numbers");
    await typeNumbers(page, 275, 150);
    await press(page, "Keep what I typed");
    await press(page, "Send");
    await seeDelivered(page);
    expect((await counted()).map(({ reported }) => reported.systolic)).toEqual([275, 128]);
  });

  it("advises on a danger, and guides the rest and the second measurement", async () => {
    const { page, counted, alerts } = await arrive({ prepare: (page) => page.clock.install() });
    await sendNumbers(page, 204, 122, 80);
    await seeDelivered(page);
    await see(page.getByRole("alert"), "Your blood pressure is very high");
    await inspect(page, "danger");
    expect(await rules(alerts)).toEqual(["severe"]);
    await press(page, "Rest, then measure again");
    await see(page.getByRole("timer"), /^[45]:/);
    await inspect(page, "rest");
    await page.clock.fastForward("02:00");
    await page.reload();
    await see(page.getByRole("timer"), /^[0-3]:/);
    await page.clock.fastForward("03:00");
    await see(page, "Now measure again.");
    await press(page, "Enter the new reading");
    await sendNumbers(page, 150, 90);
    await seeDelivered(page);
    expect(await counted()).toHaveLength(2);
  });

  it("shows a retake that is awaited, until a reading settles it", async () => {
    const { page, device, alerts } = await arrive();
    const doubted = { reported: { systolic: 200, diastolic: 110, flags: ["body-movement"] } };
    await callApi({ url: backend.url, token: device.token }, "POST", "/v1/readings", doubted);
    await backend.passMinutes(5);
    await page.reload();
    await see(page, "Please measure again.");
    await inspect(page, "retake");
    await sendNumbers(page, 126, 80);
    await seeDelivered(page);
    await backend.passMinutes(60);
    await page.reload();
    await page.getByText("Please measure again.").waitFor({ state: "hidden" });
    expect(await rules(alerts)).toEqual([]);
  });

  it("sends a danger whose patient walks away before pressing Send, and counts it once if they return", async () => {
    const { page, alerts, counted } = await arrive({ prepare: (page) => page.clock.install() });
    await typeNumbers(page, 78, 44);
    await see(page.getByRole("alert"), "Your blood pressure is very low");
    await inspect(page, "symptoms-danger");
    await Promise.all([page.waitForResponse(/\/v1\/readings/), page.clock.fastForward("01:00")]);
    expect(await rules(alerts)).toEqual(["low"]);
    await page.getByLabel("Dizziness").check();
    await press(page, "Send");
    await seeDelivered(page);
    expect([(await rules(alerts)).sort(), (await counted()).length]).toEqual([["low", "symptom"], 1]);
  });

  it("lets the phone's Back button correct a danger, and loses none that is left uncorrected", async () => {
    const { page, counted } = await arrive();
    async function typeAndGoBack(...numbers) {
      await typeNumbers(page, ...numbers);
      await see(page, "How do you feel?");
      await page.goBack();
      await see(page.getByRole("heading"), "Change the numbers");
    }
    await typeAndGoBack(210, 80);
    expect(await page.getByLabel("Diastolic").inputValue()).toBe("80");
    await sendNumbers(page, 120);
    await seeDelivered(page);
    await press(page, "Done");
    await typeAndGoBack(205, 110);
    await Promise.all([page.waitForResponse(/\/v1\/readings/), page.goBack()]);
    expect((await counted()).map(({ reported }) => reported.systolic)).toEqual([205, 120]);
  });

  it("takes no second tap for a symptom", async () => {
    const { page } = await arrive();
    // The animation that guards a new screen is held still, so that the test does not race it.
    await page.getByRole("button", { name: "Next" }).click({ trial: true });
    await (await page.context().newCDPSession(page)).send("Animation.setPlaybackRate", { playbackRate: 0 });
    await typeNumbers(page, 124, 78);
    const { x, y } = await page.getByLabel("Chest pain").boundingBox();
    await page.touchscreen.tap(x + 5, y + 5);
    expect(await page.getByLabel("Chest pain").isChecked()).toBe(false);
  });

  it("advises on a symptom as it is ticked, sends it without Send, and keeps the advice over a later reading", async () => {
    const { page, counted, alerts } = await arrive();
    await press(page, "I feel unwell");
    await page.getByLabel("Fainting").check();
    await see(page.getByRole("alert"), "Your symptoms need urgent care");
    await page.getByLabel("Fainting").uncheck();
    await page.getByText("Your symptoms need urgent care").waitFor({ state: "hidden" });
    await page.getByLabel("Chest pain").check();
    await see(page.getByRole("alert"), "Your symptoms need urgent care");
    await inspect(page, "ticked");
    await page.reload();
    await expect.poll(counted, { timeout: 60_000 }).toMatchObject([{ symptoms: ["chest-pain"] }]);
    expect(await rules(alerts)).toEqual(["symptom"]);
    await sendNumbers(page, 200, 100);
    await seeDelivered(page);
    await press(page, "Done");
    await see(page, "Your symptoms need urgent care");
  });

  it("sends a symptom with no numbers, with the patient's words as text", async () => {
    const { page, counted, alerts } = await arrive({ overrides: { advice: { emergencyNumber: "999" } } });
    await press(page, "I feel unwell");
    await press(page, "Send");
    await see(page, "Tick a box");
    await page.getByLabel("Chest pain").check();
    await page.getByLabel("Anything else").fill("<b>since lunch</b>");
    await press(page, "Send");
    await seeDelivered(page);
    await see(page, "<b>since lunch</b>");
    expect(await page.getByRole("link", { name: "Call 999" }).getAttribute("href")).toBe("tel:999");
    expect(await page.getByRole("button").allTextContents()).toEqual(["Done"]);
    await inspect(page, "symptom");
    expect(await counted()).toMatchObject([{ symptoms: ["chest-pain", "<b>since lunch</b>"] }]);
    expect(await rules(alerts)).toContain("symptom");
  });

  it("works through a day offline and a restart, by the patient's own limits", async () => {
    const { page: first, counted, alerts } = await arrive({ overrides: { preset: "pregnancy" } });
    await first.evaluate(() => navigator.serviceWorker.ready);
    const phone = first.context();
    await phone.setOffline(true);
    await phone.clock.install({ time: Date.now() - 20 * 3_600_000 });
    await sendNumbers(first, 124, 78);
    await see(first, "there is no connection");
    await first.close();
    await phone.clock.setSystemTime(Date.now());

    const page = await phone.newPage();
    await page.goto(`${backend.url}/me`);
    await see(page, "1 reading waiting to be sent.");
    await sendNumbers(page, 164, 104);
    await see(page, "there is no connection");
    await see(page.getByRole("alert"), /very high|pregnan/);
    await see(page.getByRole("status"), NOT_TOLD);
    await inspect(page, "offline");
    await page.reload();
    await see(page, NOT_TOLD);
    await inspect(page, "home-offline");
    await press(page, "My readings");
    expect(await counted()).toEqual([]);

    await phone.setOffline(false);
    await expect.poll(() => page.getByText("Delivered").count(), { timeout: 60_000 }).toBe(2);
    await inspect(page, "history");
    const [later, earlier, ...more] = await counted();
    expect([Math.round((Date.parse(later.time) - Date.parse(earlier.time)) / 3_600_000), more]).toEqual([20, []]);
    expect(await rules(alerts)).toContain("severe");
  });

  it("sends what is waiting while the page is closed", async () => {
    const { page, counted } = await arrive();
    await page.evaluate(() => navigator.serviceWorker.ready);
    await page.context().setOffline(true);
    await sendNumbers(page, 124, 78);
    await see(page, "there is no connection");
    await page.goto("about:blank");
    await page.context().setOffline(false);
    const browser = await page.context().newCDPSession(page);
    const updated = new Promise((resolve) =>
      browser.on(
        "ServiceWorker.workerRegistrationUpdated",
        ({ registrations }) => registrations[0] && resolve(registrations[0]),
      ),
    );
    await browser.send("ServiceWorker.enable");
    const { registrationId } = await updated;
    await browser.send("ServiceWorker.dispatchSyncEvent", {
      origin: backend.url,
      registrationId,
      tag: "send",
      lastChance: false,
    });
    await expect.poll(counted, { timeout: 60_000 }).toHaveLength(1);
  });

  it("says whom to contact when its link is revoked, and sends what it kept by the next link", async () => {
    const { page, device, patient, counted } = await arrive();
    await callApi(backend.admin, "DELETE", `/v1/devices/${device.id}/token`);
    await sendNumbers(page, 131, 84);
    await see(page, "This link no longer works.");
    await see(page, `Contact your care team (${patient.team})`);
    await inspect(page, "revoked");
    const { link } = await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/devices`);
    await Promise.all([page.waitForResponse(/\/v1\/device\/recordings/), page.goto(link)]);
    expect(await counted()).toMatchObject([{ reading: { systolic: 131 } }]);
    // The old link, opened by mistake, does not displace the new.
    await Promise.all([page.waitForResponse(/\/v1\/device\/recordings/), page.goto(device.link)]);
    await sendNumbers(page, 129, 83);
    await seeDelivered(page);
  });

  it("asks before it takes another person's link, and never sends one's readings as the other's", async () => {
    const { page, device, counted } = await arrive();
    await callApi(backend.admin, "DELETE", `/v1/devices/${device.id}/token`);
    await sendNumbers(page, 131, 84);
    await see(page, "This link no longer works.");
    const partner = await backend.enrol();
    await page.goto(`${backend.url}/me#${partner.device.token}`);
    await see(page, "This link is for someone else");
    await inspect(page, "other-person");
    await press(page, "Use the new link");
    await sendNumbers(page, 118, 70);
    await seeDelivered(page);
    const { items } = await callApi(partner.device, "GET", "/v1/device/recordings");
    expect([items.map(({ reading }) => reading.systolic), await counted()]).toEqual([[118], []]);
  });

  it("asks for the link when it has none, or only part of one", async () => {
    const { device } = await backend.enrol();
    const page = await open({ viewport: { width: 375, height: 740 } });
    await page.goto(`${backend.url}/me#${device.token.slice(0, -9)}`);
    await see(page, "Open your own link");
    await inspect(page, "no-link");
    await page.getByLabel("paste the link").fill(`${backend.url}/me#${device.token}`);
    await press(page, "Open");
    await see(page, "Your blood pressure");
  });

  it("stops reminders from the page", async () => {
    const { page, patient, clinician } = await arrive();
    const path = `/v1/patients/${patient.id}/reminders`;
    await callApi(clinician, "PUT", path, { address: "+12025550100", agreed: true });
    await Promise.all([page.waitForResponse(/\/v1\/device\/recordings/), page.reload()]);
    await press(page, "How to measure");
    await press(page, "Stop my reminders");
    await press(page, "Stop reminders");
    await see(page, "Your reminders have stopped.");
    await inspect(page, "stop");
    expect(await callApi(clinician, "GET", path)).toMatchObject({ status: "off", stopped: { by: "patient" } });
  });
});
