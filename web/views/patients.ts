import { getFirst } from "../api.ts";
import { loadPaged } from "../live/paged.ts";
import { describeIdentity, statusBadge } from "../patient/identity.ts";
import { actorName } from "../session/staff.ts";
import type { Patient, WatchedPatient } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Choice, filterMenu, hrefWith } from "../ui/controls.ts";
import { type Child, h } from "../ui/dom.ts";
import { ago, count, dotted, NO_VALUE } from "../ui/format.ts";
import { card, detailLine, emptyState, heading } from "../ui/parts.ts";
import { readSearch, searchBox } from "../ui/search-box.ts";
import { type Column, table } from "../ui/table.ts";
import { markedPressure, markedPulse } from "../ui/values.ts";
import { ruleTitle } from "../ui/words.ts";
import { filterMenus, readFilters } from "./filters.ts";
import type { Screen, Visit } from "./view.ts";

const MOST_DISCHARGED_SHOWN = 10;

const ORDERS: Choice[] = [
  ["", "Most dangerous first"],
  ["name", "Name, A to Z"],
  ["-name", "Name, Z to A"],
  ["-systolic", "Highest pressure first"],
  ["systolic", "Lowest pressure first"],
  ["-pulse", "Fastest pulse first"],
  ["pulse", "Slowest pulse first"],
  ["-weekMean", "Highest weekly mean first"],
  ["weekMean", "Lowest weekly mean first"],
  ["usableShare", "Most discarded first"],
  ["-usableShare", "Least discarded first"],
  ["lastReading", "Longest silent first"],
];

/** The last recording, where it did not count and yet matters: its age is unknown, or it is past an urgent limit. */
function doubtedLine({ attention: { lastRecording: last } }: WatchedPatient): Child {
  if (last?.reading?.systolic === undefined) return undefined;
  const isExtreme = [last.outside?.systolic, last.outside?.diastolic].some((mark) => mark?.startsWith("very"));
  const isDiscarded = last.reading.trust?.pressure === "unreliable";
  if (isDiscarded ? !isExtreme : !last.ageUnknown) return undefined;
  const link = h("a", { href: `#/recordings/${last.id}` }, markedPressure(last.reading, last.outside));
  return detailLine(isDiscarded ? ["Latest: ", link, ", discarded"] : ["Also sent: ", link, ", of unknown age"]);
}

function attentionCell(patient: WatchedPatient): Child {
  const { urgency, alerts, alertCount, lastUsablePressure } = patient.attention;
  const [first] = alerts;
  if (urgency === "none" || !first) {
    // No tick: a pressure can be well outside the limits before any rule is met.
    const outside = Object.values(lastUsablePressure?.outside ?? {}).some(Boolean);
    return [statusBadge(patient), detailLine(outside ? "Outside limits, no alert" : "No alerts")];
  }
  const link = h("a", { href: `#/alerts/${first.id}` }, ruleTitle(first.rule));
  const rest = [
    first.status === "acknowledged" && `, acknowledged by ${actorName(first.acknowledged?.by)}`,
    alertCount > 1 && `, and ${alertCount - 1} more`,
  ];
  return [badge(first.withdrawn ? "withdrawn" : urgency), " ", statusBadge(patient), detailLine([link, rest])];
}

function pressureCell(patient: WatchedPatient): Child {
  const { lastUsablePressure: last, lastRecording } = patient.attention;
  const shown = last
    ? [
        h("a", { href: `#/recordings/${last.id}` }, markedPressure(last.reading, last.outside)),
        detailLine(ago(last.time)),
      ]
    : [NO_VALUE, detailLine(lastRecording ? `Last recording ${ago(lastRecording.time)}` : "Nothing yet")];
  return [shown, doubtedLine(patient)];
}

/** The latest of any kind of recording, so it says when that is not the pressure's. */
function pulseCell({ attention: { lastUsablePulse: last, lastUsablePressure } }: WatchedPatient): Child {
  return [
    markedPulse(last?.reading?.pulse, last?.outside),
    last && last.id !== lastUsablePressure?.id && detailLine(ago(last.time)),
  ];
}

function usableCell({ attention: { lastWeek } }: WatchedPatient): Child {
  const { recordings, rejected, usable, mainCause } = lastWeek;
  const sent = recordings + rejected;
  return sent === 0 ? "No recordings" : [`${usable} of ${sent}`, detailLine(mainCause?.advice)];
}

function columnsFor(sorted: string): Column<WatchedPatient>[] {
  const nameCell = (patient: WatchedPatient): Child => [
    h("a", { class: "strong", href: `#/patients/${patient.id}` }, h("bdi", {}, patient.name)),
    detailLine(dotted(describeIdentity(patient), `Team ${patient.team}`)),
  ];
  /** The first press gives the order named, and a second reverses it. */
  const by = (first: string): Column<WatchedPatient>["sort"] => {
    const reversed = first.startsWith("-") ? first.slice(1) : `-${first}`;
    const order = sorted.startsWith("-") ? "descending" : "ascending";
    return {
      href: hrefWith({ sort: sorted === first ? reversed : first }),
      order: [first, reversed].includes(sorted) ? order : undefined,
    };
  };
  return [
    { title: "Patient", cell: nameCell, sort: by("name") },
    {
      title: "Attention",
      cell: attentionCell,
      sort: { href: hrefWith({ sort: "" }), order: sorted ? undefined : "descending" },
    },
    { title: "Last pressure", cell: pressureCell, sort: by("-systolic") },
    { title: "Pulse", cell: pulseCell, sort: by("-pulse") },
    {
      title: "7-day mean",
      cell: ({ attention: { lastWeek } }) => markedPressure(lastWeek.means, lastWeek.outside),
      sort: by("-weekMean"),
    },
    { title: "Usable in 7 days", cell: usableCell, sort: by("usableShare") },
  ];
}

/** The worklist leaves out discharged patients, and a search must not seem to say that they never existed. */
async function loadDischarged(search: string | undefined, team: string | undefined): Promise<Patient[]> {
  return search
    ? (await getFirst<Patient>("/v1/patients", { search, team, status: "discharged" }, MOST_DISCHARGED_SHOWN)).items
    : [];
}

export async function patientsView({ caller, query, reload, keep }: Visit): Promise<Screen> {
  const filters = readFilters(query);
  const [sort, search] = [query.get("sort") ?? "", readSearch("worklist")];
  const asked = { ...filters, search, sort: sort || undefined };
  const [{ items, more }, found] = await Promise.all([
    loadPaged<WatchedPatient>("/v1/worklist", asked, { label: "Show more patients", reload }),
    loadDischarged(search, filters.team),
  ]);
  // A patient whose place changes between two pages can come twice.
  const patients = new Map(items.map((patient) => [patient.id, patient]));
  const discharged = found.filter(({ id, team }) => !patients.has(id) && caller.teams.includes(team));
  const narrowed = search || filters.team || filters.rule;
  const empty = narrowed
    ? emptyState("No monitored patient matches")
    : emptyState("No patients yet", "An admin enrols them in your teams.");
  const tools = (): HTMLElement =>
    h(
      "div",
      { class: "actions filters" },
      searchBox("worklist", reload),
      filterMenus(caller, query),
      filterMenu("Order", "sort", ORDERS, query),
    );
  const size = `${more ? "The first " : ""}${count(patients.size, narrowed ? "matching patient" : "patient")}.`;
  const dischargedLine = (patient: Patient): HTMLElement =>
    h(
      "p",
      {},
      h("a", { href: `#/patients/${patient.id}` }, h("bdi", {}, patient.name)),
      " ",
      badge("discharged"),
      " ",
      describeIdentity(patient),
    );
  return {
    title: "Patients",
    content: [
      heading("Patients", `${size} ▲ and ▼ are past an urgent limit. △ and ▽ are outside the patient's other limits.`),
      keep(`tools ${query}`, tools),
      h(
        "div",
        { class: "card worklist" },
        patients.size > 0
          ? table("Patients", columnsFor(sort), [...patients.values()], { rowId: ({ id }) => id })
          : empty,
        more,
      ),
      discharged.length > 0 && card("Discharged patients who match", discharged.map(dischargedLine)),
    ],
    live: true,
  };
}
