import { expect, it } from "vitest";
import { matchesSearch } from "../../../../shared/backend/views/patient/search.ts";

it.each([
  ["Seán O’Brien", "obrien sean", true],
  ["Sean OBrien", "O´Brien, Seán", true],
  ["Sean O'Brien", "o brien", true],
  ["Łukasz Groß-Søndergård", "sondergard gross lukasz", true],
  ["Nguyễn Văn Đức", "duc nguyen", true],
  ["İpek Işık", "isik ipek", true],
  ["Mary Jane Smith", "maryjane", true],
  ["山田 太郎", "太郎", true],
  ["Anyone", "mrn 00420", true],
  ["Anyone", "00-420", true],
  ["Seán O’Brien", "sean murphy", false],
  ["Seán O’Brien", ".*", false],
])("%s is found by %s: %s", (name, search, found) => {
  expect(matchesSearch({ name, recordNumber: "MRN-004-20" }, search)).toBe(found);
});
