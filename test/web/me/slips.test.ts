import { expect, it } from "vitest";
import { readTyped } from "../../../web/me/slips.ts";

const read = (systolic, diastolic, pulse = "") => readTyped({ systolic, diastolic, pulse });

it.each([
  [["128", "82", "66"], { systolic: 128, diastolic: 82, pulse: 66 }],
  [["128/82", ""], { systolic: 128, diastolic: 82 }],
  [["١٢٨", "۸۲", "６６"], { systolic: 128, diastolic: 82, pulse: 66 }],
  [[" 128.", "82,0"], { systolic: 128, diastolic: 82 }],
  [["240", "140", "35"], { systolic: 240, diastolic: 140, pulse: 35 }],
  [["70", "40"], { systolic: 70, diastolic: 40 }],
])("takes %j with no question", (typed, reported) => {
  expect(read(...typed)).toEqual({ reported, unread: [], slip: undefined });
});

it.each([
  [["82", "128"], /swapped/, { systolic: 128, diastolic: 82 }],
  [["1288", "82"], /top number, 1288, is unusually high/],
  [["12", "82"], /top number, 12, is unusually low/],
  [["128", "822"], /bottom number, 822/],
  [["128", "82", "6"], /pulse, 6/],
  [["128", "128"], /close/],
  [["128", ""], /bottom number is missing/],
  [["22o", "130"], /top number was typed as “22o”/],
])("asks about %j", (typed, question, likely) => {
  const { slip } = read(...typed);
  expect([slip.question, slip.likely]).toEqual([expect.stringMatching(question), likely]);
});
