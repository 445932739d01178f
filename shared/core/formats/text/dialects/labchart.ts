import { parseTicksPerSecond } from "../../assemble/unit-names.ts";
import { type Dialect, parseDecimal, toLayout, UNUSED_TIME } from "./dialect.ts";

/** Spreadsheets count days from 1899-12-30. */
const SERIAL_DAY_AT_1970 = 25_569;

/** ADInstruments LabChart's text: lines such as `Interval=` and `ChannelTitle=`, then columns parted by tabs. */
export const readLabChart: Dialect = (lines) => {
  if (!lines[0]?.text.startsWith("Interval=")) return undefined;
  const first = lines.find(({ text }) => text !== "" && !/^\w+=/.test(text));
  const header = lines.slice(0, first && lines.indexOf(first));
  const valuesOf = (key: string): string[] | undefined =>
    header
      .find(({ text }) => text.startsWith(`${key}=`))
      ?.text.split("\t")
      .slice(1)
      .map((value) => value.trim());
  const titles = valuesOf("ChannelTitle");
  const [interval = "", timeUnit = ""] = valuesOf("Interval")?.[0]?.split(" ") ?? [];
  if (!first || !titles) return undefined;
  // A channel with no unit of its own is in that of its range.
  const units = titles.map(
    (_, at) => valuesOf("UnitName")?.[at]?.replace("*", "") || valuesOf("Range")?.[at]?.split(" ")[1] || "",
  );
  const width = first.text.split(/\t#/)[0].split("\t").length;
  const leading = new Array<string>(Math.min(2, Math.max(0, width - titles.length))).fill(UNUSED_TIME);
  const day = parseDecimal(valuesOf("ExcelDateTime")?.[0] ?? "") - SERIAL_DAY_AT_1970;
  return {
    layout: toLayout(first, "\t", [...leading, ...titles]),
    rateHz: (parseTicksPerSecond(timeUnit) ?? Number.NaN) / parseDecimal(interval) || undefined,
    units: [...leading.map(() => ""), ...units],
    startedAt: day > 0 && day < 1e5 ? new Date(Math.round(day * 86_400_000)).toISOString().slice(0, -1) : undefined,
  };
};
