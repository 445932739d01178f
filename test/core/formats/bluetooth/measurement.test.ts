import * as fc from "fast-check";
import { expect, it } from "vitest";
import { readBluetoothMeasurement } from "../../../../shared/core/formats/bluetooth/measurement.ts";
import { readRecording } from "../../../../shared/core/formats/read.ts";
import { RecordingError } from "../../../../shared/core/recording/errors.ts";
import { reportedSchema } from "../../../../shared/core/recording/recording.ts";
import { encodeMeasurement, sfloat } from "../../../support/bluetooth.ts";

const read = (fields) => readBluetoothMeasurement(encodeMeasurement(fields));
const readFile = (json, hints) => readRecording(Buffer.from(JSON.stringify(json)), hints);
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const FLAG_BITS = { "body-movement": 1, "cuff-loose": 2, position: 32, "irregular-pulse": 4 };

it("reads bytes written out by hand, at their time in the given zone", async () => {
  const bytes = Buffer.from("1e c400 6500 8500 ea07 0c 01 08 05 1e 5000 02 0500".replaceAll(" ", ""), "hex");
  expect(await readFile({ bluetooth: bytes.toString("base64") }, { timeZone: "Australia/Brisbane" })).toEqual({
    kind: "blood-pressure",
    recordedAt: "2026-12-01T08:05:30+10:00",
    channels: [],
    reported: { systolic: 196, diastolic: 101, pulse: 80, user: 2, flags: ["body-movement", "irregular-pulse"] },
  });
});

it("gives back any measurement, whichever fields it has and however its numbers are scaled", () => {
  const measurement = fc.record({
    systolic: fc.integer({ min: 60, max: 204 }),
    diastolic: fc.integer({ min: 30, max: 150 }),
    form: fc.constantFrom("whole", "tenths", "kPa"),
    date: optional(fc.date({ min: new Date("2000-01-01"), max: new Date("2099-01-01"), noInvalidDate: true })),
    pulse: optional(fc.integer({ min: 20, max: 250 })),
    user: optional(fc.integer({ min: 0, max: 254 })),
    flags: optional(fc.subarray(Object.keys(FLAG_BITS), { minLength: 1 })),
  });
  const FORMS = {
    whole: sfloat,
    tenths: (mmHg) => sfloat(10 * mmHg, -1),
    kPa: (mmHg) => sfloat(Math.round(mmHg * 1.33322), -1),
  };
  fc.assert(
    fc.property(measurement, ({ form, date, ...reported }) => {
      const wallTime = date?.toISOString().slice(0, 19);
      const fields = {
        ...reported,
        systolic: FORMS[form](reported.systolic),
        diastolic: FORMS[form](reported.diastolic),
        kPa: form === "kPa",
        time: wallTime?.split(/\D/).map(Number),
        status: reported.flags?.reduce((bits, flag) => bits | FLAG_BITS[flag], 0),
      };
      expect(read(fields)).toEqual({ reported, wallTime });
    }),
    { seed: 16, numRuns: 500 },
  );
});

it("reads any bytes at all as a valid reading, or refuses them as cut short", () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, maxLength: 24, size: "max" }), (bytes) => {
      const needed = [0, 7, 2, 1, 2].reduce((sum, size, bit) => sum + size * ((bytes[0] >> bit) & 1), 7);
      const attempt = () => readBluetoothMeasurement(Buffer.from(bytes).toString("base64"));
      if (bytes.length < needed) expect(attempt).toThrow(RecordingError);
      else expect(reportedSchema.safeParse(attempt().reported).success).toBe(true);
    }),
    { seed: 16, numRuns: 1000 },
  );
});

it.each([0x07fe, 0x07ff, 0x0800, 0x0801, 0x0802])(
  "lets the special value %i spoil only itself, and names it",
  (code) => {
    expect(read({ systolic: 205, diastolic: code, pulse: code }).reported).toEqual({
      systolic: 205,
      diastolic: 0,
      unread: [expect.stringMatching(/^diastolic/), expect.stringMatching(/^pulse/)],
    });
  },
);

it.each([[[0, 0, 0, 0, 0, 0]], [[2026, 0, 1, 8, 0, 0]], [[2026, 2, 30, 8, 0, 0]], [[2026, 2, 3, 255, 0, 0]]])(
  "takes the app's time where the monitor's is %j",
  async (time) => {
    const bluetooth = encodeMeasurement({ systolic: 120, diastolic: 80, time, user: 255 });
    const recordedAt = "2026-12-01T08:00:00Z";
    const recording = await readFile({ bluetooth, recordedAt }, { timeZone: "UTC" });
    expect([recording.recordedAt, recording.reported]).toEqual([recordedAt, { systolic: 120, diastolic: 80 }]);
  },
);

it("adds what the app knows to the bytes", async () => {
  const bluetooth = encodeMeasurement({ systolic: 220, diastolic: 130 });
  expect(await readFile({ bluetooth, reported: { user: 1 }, symptoms: ["confusion"] })).toMatchObject({
    reported: { systolic: 220, diastolic: 130, user: 1 },
    symptoms: ["confusion"],
  });
});

it("keeps the pressures and symptoms of a measurement that is cut short", async () => {
  const bluetooth = encodeMeasurement({ systolic: 220, diastolic: 130, pulse: 90, status: 1 }).slice(0, 12);
  await expect(readFile({ bluetooth, symptoms: ["confusion"] })).rejects.toMatchObject({
    message: expect.stringMatching(/9 bytes.*call for 11/),
    reported: { systolic: 220, diastolic: 130, pulse: 90 },
    symptoms: ["confusion"],
  });
});

it.each(["00780050005d00", "04-78-00-50-00-5D-00-46-00", "not base64!", [0, 120, 0, 80, 0, 93, 0]])(
  "refuses %j",
  (text) => {
    expect(() => readBluetoothMeasurement(text)).toThrow(/base64/);
  },
);

const swap = (value) => ((value & 0xff) << 8) | (value >> 8);

it("reads a pulse and a status whose bytes are swapped, and changes no standard pulse", () => {
  const read = (fields) =>
    readBluetoothMeasurement(encodeMeasurement({ systolic: 136, diastolic: 84, ...fields })).reported;
  for (let pulse = 20; pulse <= 220; pulse++) {
    const expected = { systolic: 136, diastolic: 84, pulse, flags: ["irregular-pulse"] };
    expect(read({ pulse: swap(pulse), status: swap(4) })).toEqual(expected);
    expect(read({ pulse, status: 4 })).toEqual(expected);
  }
  expect(read({ systolic: swap(226), diastolic: swap(133) })).toEqual({ systolic: 226, diastolic: 133 });
});
