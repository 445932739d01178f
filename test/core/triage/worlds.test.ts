import { expect, it } from "vitest";
import { countFrom, searchWorlds } from "../../support/world/search.ts";

it("keeps the safety promise in a thousand made-up worlds", async () => {
  const { seed, faults, messages } = await searchWorlds(countFrom(1, 1000));
  expect(faults, `world ${seed}`).toEqual([]);
  expect(messages).toBeGreaterThan(1000);
});
