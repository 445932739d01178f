import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { encodeMeasurement } from "../../support/bluetooth.ts";
import { describeWithBrowser, press, see } from "../with-browser.ts";
import { inspect, seeDelivered, sendNumbers, usePatients } from "./phone.ts";

const uuid = (short) => `0000${short}-0000-1000-8000-00805f9b34fb`;

/** A cuff in Chromium's own emulation, whose clock shows `clock`. It gives a function that hands over one measurement. */
async function emulateCuff(page, clock) {
  const browser = await page.context().browser().newBrowserCDPSession();
  const send = (method, fields) => browser.send(`BluetoothEmulation.${method}`, fields);
  const address = "09:09:09:09:09:09";
  await send("enable", { state: "powered-on", leSupported: true });
  onTestFinished(() => send("disable"));
  await send("simulatePreconnectedPeripheral", {
    address,
    name: "Cuff",
    manufacturerData: [],
    knownServiceUuids: [uuid(1810)],
  });
  const { serviceId } = await send("addService", { address, serviceUuid: uuid(1810) });
  const add = async (short, properties) =>
    (await send("addCharacteristic", { serviceId, characteristicUuid: uuid(short), properties })).characteristicId;
  const measurement = await add("2a35", { indicate: true, read: true });
  await send("addDescriptor", { characteristicId: measurement, descriptorUuid: uuid(2902) });
  const [year, ...rest] = clock;
  const values = {
    [await add("2a08", { read: true })]: Buffer.from([year & 0xff, year >> 8, ...rest]).toString("base64"),
  };
  browser.on("BluetoothEmulation.gattOperationReceived", ({ type }) =>
    send("simulateGATTOperationResponse", { address, type, code: 0 }).catch(() => {}),
  );
  browser.on("BluetoothEmulation.characteristicOperationReceived", ({ characteristicId, type }) => {
    const data = type === "read" ? values[characteristicId] : undefined;
    send("simulateCharacteristicOperationResponse", { characteristicId, type, code: 0, data }).catch(() => {});
  });
  const tab = await page.context().newCDPSession(page);
  await tab.send("DeviceAccess.enable");
  // Chromium may announce a prompt twice, and crashes if it is answered twice.
  const answered = new Set();
  tab.on("DeviceAccess.deviceRequestPrompted", ({ id, devices: [cuff] }) => {
    if (!cuff || answered.has(id)) return;
    answered.add(id);
    tab.send("DeviceAccess.selectPrompt", { id, deviceId: cuff.id });
  });
  // The emulation has no indications, but a read fires the same event on the same object.
  await page.evaluate(() => {
    const { startNotifications } = BluetoothRemoteGATTCharacteristic.prototype;
    BluetoothRemoteGATTCharacteristic.prototype.startNotifications = function () {
      window.subscribed = this;
      return startNotifications.call(this);
    };
  });
  return (fields) => {
    values[measurement] = encodeMeasurement(fields);
    return page.evaluate(async () => void (await subscribed.readValue()));
  };
}

const TABLET = { viewport: { width: 800, height: 1280 }, isMobile: true, hasTouch: true };

/** Lays three contacts on the screen for 14 s. They slide by `slidePixels` in the middle of it. */
async function restArm(page, { slidePixels = 0, gravity = [0, 0.1, 9.81] }) {
  const tab = await page.context().newCDPSession(page);
  await page.evaluate(([x, y, z]) => {
    setInterval(
      () => dispatchEvent(new DeviceMotionEvent("devicemotion", { accelerationIncludingGravity: { x, y, z } })),
      30,
    );
  }, gravity);
  const touch = (type, shift) =>
    tab.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: [600, 750, 900].map((y, id) => ({ x: 300 + shift, y, id })),
    });
  // Settling the arm is a slide too, and must not count.
  await touch("touchStart", -60);
  await touch("touchMove", 0);
  await sleep(6000);
  for (let step = 1; step <= 30; step++) await Promise.all([touch("touchMove", (step * slidePixels) / 30), sleep(100)]);
  await sleep(5000);
  await tab.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

describeWithBrowser("the patient's page with a cuff or a tablet", (open) => {
  const { backend, arrive } = usePatients(open);

  it("takes a Bluetooth cuff's stored readings, by its own clock, and guides the retake of a doubted one", async () => {
    const { page, counted, alerts } = await arrive();
    const handOver = await emulateCuff(page, [2020, 1, 10, 9, 0, 0]);
    async function connect(...measurements) {
      await press(page, "Use my Bluetooth cuff");
      await press(page, "Connect");
      await see(page, "Connected.");
      for (const measurement of measurements) await handOver(measurement);
      await press(page, "Send");
      await seeDelivered(page);
    }
    const stored = { systolic: 132, diastolic: 84, pulse: 70, time: [2020, 1, 8, 9, 0, 0] };
    await connect(stored, { systolic: 196, diastolic: 101, pulse: 80, status: 1, time: [2020, 1, 10, 8, 55, 0] });
    await see(page, "Your care team has these readings");
    await see(page.getByRole("alert"), "could not be trusted");
    await inspect(page, "cuff-result");
    await press(page, "Rest, then measure again");
    await press(page, "Enter the new reading");
    await connect(stored, { systolic: 128, diastolic: 80, pulse: 72, time: [2020, 1, 10, 9, 0, 0] });
    const ages = (await counted()).map(({ reading, time }) => [
      reading.systolic,
      Math.round((Date.now() - Date.parse(time)) / 3_600_000),
    ]);
    expect(ages).toEqual([
      [128, 0],
      [196, 0],
      [132, 48],
    ]);
    await backend.passMinutes(60);
    expect(await alerts()).toEqual([]);
  });

  it("offers typing when no cuff answers", async () => {
    const { page } = await arrive();
    await page.evaluate(() => {
      navigator.bluetooth.requestDevice = () => Promise.reject(new DOMException("Cancelled", "NotFoundError"));
    });
    await press(page, "Use my Bluetooth cuff");
    await press(page, "Connect");
    await see(page, "No reading came from the cuff.");
    await inspect(page, "cuff");
  });

  it("offers no resting-arm check unless the team has turned it on", async () => {
    const { page } = await arrive({ screen: TABLET });
    expect(await page.getByRole("button", { name: "tablet" }).count()).toBe(0);
  });

  it.each([
    ["a still arm", {}, ["unverified", "still", "supported"]],
    ["an arm that slides", { slidePixels: 150 }, ["unreliable", "moving", "supported"]],
    ["a tablet on a slope", { gravity: [0, 6.3, 7.5] }, ["unreliable", "still", "unsupported"]],
  ])("sends what the tablet felt of %s", async (_name, arm, expected) => {
    const { page, counted, clinician } = await arrive({
      screen: TABLET,
      settings: { armCheck: { screenInches: 10.1 } },
    });
    await press(page, "Measure with my arm on the tablet");
    await inspect(page, "arm");
    await press(page, "Start");
    await see(page, "Rest your forearm here");
    await inspect(page, "arm-resting");
    await restArm(page, arm);
    await page.getByRole("button", { name: "The cuff has finished" }).tap();
    await sendNumbers(page, 134, 86, 70);
    await seeDelivered(page);
    const [{ id }, ...more] = await counted();
    const { verdict, cuff, reading } = await callApi(clinician, "GET", `/v1/recordings/${id}`);
    expect([verdict, cuff.posture.arm.state, cuff.posture.tablet.state]).toEqual(expected);
    expect([reading.systolic, more]).toEqual([134, []]);
    if (verdict === "unreliable") await see(page, "Rest, then measure again");
  });
});
