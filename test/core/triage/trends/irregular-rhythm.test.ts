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
