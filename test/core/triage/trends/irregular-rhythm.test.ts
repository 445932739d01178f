import { describe, expect, it } from "vitest";
import { at, bad, dayOf, only } from "../../../support/triage/histories.ts";

describe("irregular-rhythm", () => {
  const rhythms = (text) =>
    [...text].map((mark, day) =>
      at(24 * day, { rhythm: mark === "." ? "regular" : "irregular", ...(mark === "x" && bad()) }),
    );

  it.each([
    ["..i..i..i", []],
    ["..xx.x", []],
    ["..i.i", [4]],
    ["ii.......iii....ii", [1]],
    [`ii${".".repeat(95)}ii`, [1, 98]],
  ])("on %s is raised on days %o", (text, expected) => {
    expect(only("irregular-rhythm", rhythms(text)).map(dayOf)).toEqual(expected);
  });
});

it.each([
  ["ten minutes in one recording", [{ rhythm: "irregular", irregularSeconds: 600 }], [0]],
  ["the same in a recording that is mostly noise", [bad({ irregularSeconds: 600 })], [0]],
  ["the same once a clinician has discarded it", [bad({ irregularSeconds: 600, overruled: true })], []],
  ["one short span", [{ rhythm: "irregular", irregularSeconds: 40 }], []],
  ["a short span twice", Array(2).fill({ rhythm: "irregular", irregularSeconds: 40 }), [1]],
  ["a long span every day", Array(5).fill({ rhythm: "irregular", irregularSeconds: 900 }), [0]],
  ["frequent ectopic beats", Array(3).fill({ rhythm: "irregular", irregularSeconds: 0 }), []],
])("goes by an ECG's spans: %s", (_, recordings, expected) => {
  const readings = recordings.map((values, day) => at(24 * day, { kind: "cardiac", ...values }));
  expect(only("irregular-rhythm", readings).map(dayOf)).toEqual(expected);
});
