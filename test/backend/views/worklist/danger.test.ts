import { expect, it } from "vitest";
import { alertOrder, patientOrder } from "../../../../shared/backend/views/worklist/danger.ts";
import { markOutsideLimits } from "../../../../shared/backend/views/worklist/limits.ts";
import { resolvePolicy } from "../../../../shared/core/triage/policy.ts";

const alert = (severity, systolic, fields = {}) => ({
  id: "a",
  rule: "severe",
  severity,
  status: "open",
  openedAt: "2026-01-02",
  readings: [{ systolic: 120 }, { systolic }],
  discarded: [],
  ...fields,
});

const expectAscending = (orders) => expect([...new Set(orders)].sort()).toEqual(orders);

it("orders alerts by severity, then unacknowledged first, then worst reading, then longest waiting", () => {
  expectAscending(
    [
      alert("urgent", 120, { rule: "symptom" }),
      alert("urgent", 220),
      alert("urgent", 80, { rule: "low" }),
      alert("urgent", 185, { openedAt: "2026-01-01" }),
      alert("urgent", 185, { discarded: [{ systolic: 290 }] }),
      alert("urgent", 250, { status: "acknowledged" }),
      alert("warning", 120, { rule: "unconfirmed-extreme", readings: [], discarded: [{ systolic: 220 }] }),
      alert("warning", 150),
      alert("warning", 0, { readings: [{ systolic: 140, pulse: 200, trust: { pulse: "unreliable" } }] }),
      alert("info", 170),
    ].map(alertOrder),
  );
});

it("puts a patient who is just inside the urgent limit above milder warnings, with or without an alert", () => {
  expectAscending([
    patientOrder(alert("urgent", 185, { status: "acknowledged" }), { systolic: 120 }),
    patientOrder(undefined, { systolic: 179, diastolic: 119 }),
    patientOrder(alert("info", 120), { systolic: 165, diastolic: 95 }),
    patientOrder(alert("warning", 112), { systolic: 112, diastolic: 56 }),
    patientOrder(alert("info", 120), { systolic: 120 }),
    patientOrder(undefined, { systolic: 145 }),
    patientOrder(undefined),
  ]);
});

it("puts a marked pressure above any that is not, and a very low diastolic first among warnings", () => {
  const warn = (systolic, diastolic) => alertOrder(alert("warning", 0, { readings: [{ systolic, diastolic }] }));
  expectAscending([warn(115, 26), warn(165, 100), warn(115, 48)]);
  expectAscending(
    [
      { systolic: 144, diastolic: 84 },
      { systolic: 96, diastolic: 60 },
      { systolic: 105, diastolic: 65 },
    ].map((last) => patientOrder(undefined, last)),
  );
});

it.each([
  [{ systolic: 134, diastolic: 84, pulse: 130 }, {}, {}],
  [{ systolic: 180, diastolic: 121, pulse: 131 }, {}, { systolic: "high", diastolic: "very-high", pulse: "very-high" }],
  [{ systolic: 90, diastolic: 29, pulse: 40 }, {}, { systolic: "very-low", diastolic: "low", pulse: "very-low" }],
  [{ systolic: 161 }, { rules: { severe: { systolicAbove: 160 } } }, { systolic: "very-high" }],
  [{ systolic: 160, diastolic: 109 }, { preset: "pregnancy" }, { systolic: "very-high", diastolic: "high" }],
])("marks %j under %j as %j", (values, overrides, marks) => {
  expect(markOutsideLimits(values, resolvePolicy(overrides))).toEqual(marks);
});
