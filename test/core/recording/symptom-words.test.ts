import { expect, it } from "vitest";
import { SYMPTOMS } from "../../../shared/core/recording/recording.ts";
import { recognizeSymptoms } from "../../../shared/core/recording/symptom-words.ts";
import { readSymptoms, SYMPTOM_LIMITS } from "../../../shared/core/recording/symptoms.ts";

it.each(SYMPTOMS)("knows %s by its own name", (name) => {
  expect(recognizeSymptoms([name])).toEqual([name]);
});

it.each([
  ["shortness of breath", ["breathless"]],
  ["I fainted this morning", ["fainting"]],
  ["Chest pain and sweating", ["chest-pain"]],
  ["chest pain and no appetite", ["chest-pain"]],
  ["No fever, but dizzy with blurred vision", ["vision-change", "dizziness"]],
  ["dor no peito", ["chest-pain"]],
  ["seit gestern Atemnot", ["breathless"]],
  ["胸痛、めまい", ["chest-pain", "dizziness"]],
  ['{"code":"chest-pain"}', ["chest-pain"]],
  ["no chest pain", []],
  ["Chest pain: none", []],
  ["denies dizziness or fainting", []],
  ["keine Atemnot", []],
  ["mild headache", ["headache"]],
  ["sober", []],
])("reads %j as %j", (text, expected) => {
  expect(recognizeSymptoms([text])).toEqual(expected);
});

it("keeps a text that names a red flag, however many others come before it", () => {
  const others = Array.from({ length: SYMPTOM_LIMITS.count }, (_, at) => `itch ${at}`);
  expect(readSymptoms([...others, "passed out"])).toContain("passed out");
});
