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

it.each([
  ["1948-03-21", true],
  ["21/3/1948", true],
  ["03/21/1948", true],
  ["ann 21st March 1948", true],
  ["1948", true],
  ["03/03/1948", false],
  ["12/03/1948", false],
  ["21 Mar 1949", false],
  ["march", false],
])("matches the birth date %s: %s", (search, found) => {
  expect(matchesSearch({ name: "Ann", recordNumber: "R-1203", birthDate: "1948-03-21" }, search)).toBe(found);
});
