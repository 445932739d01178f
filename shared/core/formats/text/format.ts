import type { Hints } from "../../recording/hints.ts";
import { parseSignalName } from "../assemble/role-names.ts";
import { assignRoles, isChannelType, noRolesError } from "../assemble/roles.ts";
import { isUnitName, parseTicksPerSecond } from "../assemble/unit-names.ts";
import { bufferOf } from "../bytes/binary.ts";
import type { FileSignal, Source } from "../source.ts";
import { adviseRoles } from "./advice.ts";
import { readColumns } from "./columns.ts";
import { readBiopac } from "./dialects/biopac.ts";
import type { DescribedTable, Dialect } from "./dialects/dialect.ts";
import { readLabChart } from "./dialects/labchart.ts";
import { readWatchEcg } from "./dialects/watch-ecg.ts";
import { readHead } from "./head.ts";
import { findLayout } from "./layout.ts";
import { hasKnownName } from "./names.ts";
import { readPreamble } from "./preamble.ts";
import { reshape } from "./reshape.ts";
import { readStartTime, readTimeColumn } from "./time/column.ts";

const DIALECTS: readonly Dialect[] = [readWatchEcg, readBiopac, readLabChart];

function describeTable(written: Buffer, hints: Hints): DescribedTable & { text: Buffer } {
  const lines = readHead(written, "\n");
  for (const readDialect of DIALECTS) {
    const table = readDialect(lines);
    if (table) return { ...table, text: written };
  }
  const { text, names } = reshape(written);
  const layout = findLayout(text, Array.isArray(hints.channels) ? hints.channels.length : undefined);
  if (names?.length === layout.names.length && !hasKnownName(layout.names)) layout.names = names;
  const { labels, ...preamble } = readPreamble(layout.preamble);
  if (labels?.length === layout.names.length) layout.names = labels;
  // A title may say what the one signal is, where its heading says only "Sample" or "Value".
  const [only, ...others] = layout.names.filter((name) => parseSignalName(name).role !== "time");
  const isTitled = layout.preamble.some((line) => /^\W*E[CK]G\b/.test(line));
  if (isTitled && !hints.channels && others.length === 0 && /^(samples?|values?|data|voltage)\b/i.test(only ?? ""))
    layout.names = layout.names.map((name) => (name === only ? `ECG ${name}` : name));
  return { text, layout, ...preamble };
}

/** Delimited text: one sample a row, one signal a column. */
export const tableFormat = {
  read(bytes: Uint8Array, hints: Hints): Source {
    const { text, layout, rateHz, units = [], startedAt, symptoms } = describeTable(bufferOf(bytes), hints);
    const described = layout.names.map((name, at) => {
      const above = units.length === layout.names.length ? units[at] : units.length === 1 ? units[0] : "";
      // Brackets may hold a remark, as in "ECG (.05 - 35 Hz)".
      const own = parseSignalName(name).unit;
      return { name, unit: isUnitName(above) && !isUnitName(own ?? "") ? above : own };
    });
    const roles = assignRoles(described, "table", hints);
    const timeColumns = [...roles.keys()].filter((at) => roles[at] === "time");
    const lastUsed = roles.findLastIndex((role) => role !== undefined && role !== "skip");
    const knownRateHz = rateHz ?? (typeof hints.rateHz === "number" ? hints.rateHz : undefined);
    const { columns, lines } = readColumns(text, layout, timeColumns, lastUsed + 1);
    if (!roles.some(isChannelType)) {
      const advice = adviseRoles(columns, timeColumns);
      throw noRolesError(
        described,
        "table",
        hints,
        advice && { ...advice, isTimed: timeColumns.length > 0 || knownRateHz !== undefined },
      );
    }

    // Of several time columns, one that states its unit is the likeliest to be exact.
    const timeAt = timeColumns.find((at) => parseTicksPerSecond(described[at].unit ?? "")) ?? timeColumns.at(0);
    const clock =
      timeAt === undefined
        ? undefined
        : readTimeColumn(columns[timeAt], { unit: described[timeAt].unit, rateHz: knownRateHz, roles, lines }, hints);

    const signals = columns.map(({ values, fault }, at): FileSignal => {
      const used = isChannelType(roles[at]);
      // A spare lead that is illegible must not cost the others.
      if (used && fault) {
        if (roles[at] !== "ecg" || at === roles.indexOf("ecg")) throw fault;
        return { ...described[at], length: 0, read: () => values };
      }
      return {
        ...described[at],
        ...(used && clock ? clock(values) : { rateHz, length: values.length, read: () => values }),
      };
    });
    return {
      layout: "table",
      signals,
      startedAt: timeColumns.map((at) => readStartTime(columns[at], described[at].unit)).find(Boolean) ?? startedAt,
      symptoms,
    };
  },
};
