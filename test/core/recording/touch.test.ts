import { expect, it } from "vitest";
import { readRecording } from "../../../shared/core/formats/read.ts";
import { writeRecording } from "../../../shared/core/formats/write.ts";
import { touchScaleMm } from "../../../shared/core/recording/touch.ts";

const events = [{ time: 0, contact: 0, phase: "down", x: 10, y: 20, pressure: 0.4 }];
const read = (touch) => {
  const recording = { kind: "blood-pressure", channels: [], reported: { systolic: 120, diastolic: 80 }, touch };
  return readRecording(Buffer.from(writeRecording(recording)));
};

it.each([
  [{ unit: "mm" }, { x: 1, y: 1 }],
  [
    { unit: "px", pixelsPerInch: 25.4 },
    { x: 1, y: 1 },
  ],
  [
    { unit: "px", pixelsPerInch: { x: 50.8, y: 101.6 } },
    { x: 0.5, y: 0.25 },
  ],
])("reads %j and scales it to millimetres", async (screen, scale) => {
  const { touch } = await read({ ...screen, events });
  expect(touch).toEqual({ ...screen, events });
  expect(touchScaleMm(touch)).toEqual(scale);
});

it.each([
  [{ events }, /unit.*never guessed/],
  [{ unit: "px", events }, /pixelsPerInch.*never guessed/],
  [{ unit: "px", pixelsPerInch: 0, events }, /pixelsPerInch/],
  [{ unit: "px", pixelsPerInch: 2.625, events }, /pixelsPerInch.*scale factor/],
  [{ unit: "mm", events: [{ ...events[0], phase: "hover" }] }, /phase/],
])("refuses %j", async (touch, cause) => {
  await expect(read(touch)).rejects.toThrow(cause);
});
