import { parseSignalName } from "../assemble/role-names.ts";
import { assignRoles, isChannelType, noRolesError } from "../assemble/roles.ts";
import { isUnitName, parseTicksPerSecond } from "../assemble/unit-names.ts";
import { bufferOf } from "../bytes/binary.ts";
import type { FileSignal, Format } from "../source.ts";
import { readColumns } from "./columns.ts";
import { findLayout } from "./layout.ts";
import { readPreamble } from "./preamble.ts";
import { readStartTime, readTimeColumn } from "./time-column.ts";

/** Delimited text: one sample a row, one signal a column. */
export const tableFormat: Pick<Format, "read"> = {
  read(bytes, hints) {
    const text = bufferOf(bytes);
    const layout = findLayout(text, Array.isArray(hints.channels) ? hints.channels.length : undefined);
    const { rateHz, units = [], labels, startedAt } = readPreamble(layout.preamble);
    if (labels?.length === layout.names.length) layout.names = labels;
    const described = layout.names.map((name, at) => {
      const above = units.length === layout.names.length ? units[at] : units.length === 1 ? units[0] : "";
      return { name, unit: parseSignalName(name).unit ?? (isUnitName(above) ? above : undefined) };
    });
    const roles = assignRoles(described, "table", hints);
    if (!roles.some(isChannelType)) throw noRolesError(described, "table", hints);

    const timeColumns = [...roles.keys()].filter((at) => roles[at] === "time");
    const { columns, lines } = readColumns(text, layout, timeColumns);
    // Of several time columns, one that states its unit is the likeliest to be exact.
    const timeAt = timeColumns.find((at) => parseTicksPerSecond(described[at].unit ?? "")) ?? timeColumns.at(0);
    const knownRateHz = rateHz ?? (typeof hints.rateHz === "number" ? hints.rateHz : undefined);
    const clock =
      timeAt === undefined
        ? undefined
        : readTimeColumn(columns[timeAt], { unit: described[timeAt].unit, rateHz: knownRateHz, lines }, hints);

    const signals = columns.map(({ values, fault }, at): FileSignal => {
      const used = isChannelType(roles[at]);
      if (used && fault) throw fault;
      return {
        ...described[at],
        ...(used && clock ? clock(values) : { rateHz, length: values.length, read: () => values }),
      };
    });
    return {
      layout: "table",
      signals,
      startedAt: timeColumns.map((at) => readStartTime(columns[at], described[at].unit)).find(Boolean) ?? startedAt,
    };
  },
};
