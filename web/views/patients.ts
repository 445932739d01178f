import { get } from "../api.ts";
import { describeIdentity, statusBadge } from "../patient/identity.ts";
import type { List, WatchedPatient } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Choice, filterMenu, hrefWith } from "../ui/controls.ts";
import { type Child, h } from "../ui/dom.ts";
import { ago, dotted, NO_VALUE } from "../ui/format.ts";
import { detailLine, emptyState, heading, workButton } from "../ui/parts.ts";
import { createSearchList } from "../ui/search-list.ts";
import { type Column, table } from "../ui/table.ts";
import { markedPressure, markedPulse } from "../ui/values.ts";
import { ruleTitle } from "../ui/words.ts";
import { filterMenus, readFilters } from "./filters.ts";
import type { Screen, Visit } from "./view.ts";

const PATIENTS_A_PAGE = 50;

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

/** The last recording, if it did not count and is past an urgent limit: the team hears of it only after a wait. */
function doubtedLine({ attention: { lastRecording: last } }: WatchedPatient): Child {
  const { systolic, diastolic } = last?.outside ?? {};
  if (
    last?.reading?.trust?.pressure !== "unreliable" ||
    ![systolic, diastolic].some((mark) => mark?.startsWith("very"))
  )
    return undefined;
  return detailLine([
    "Latest: ",
    h("a", { href: `#/recordings/${last.id}` }, markedPressure(last.reading, last.outside)),
    ", discarded",
  ]);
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
  const rest = [first.status === "acknowledged" && ", acknowledged", alertCount > 1 && `, and ${alertCount - 1} more`];
  return [badge(urgency), " ", statusBadge(patient), detailLine([link, rest])];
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

/** A patient who records only their chest has a pulse, and no pressure. */
function pulseCell({ attention }: WatchedPatient): Child {
  const last = attention.lastUsablePressure ?? attention.lastRecording;
  return last?.reading?.trust?.pulse === "unreliable" ? NO_VALUE : markedPulse(last?.reading?.pulse, last?.outside);
}

function usableCell({ attention: { lastWeek } }: WatchedPatient): Child {
  const { recordings, usable, mainCause } = lastWeek;
  return recordings === 0 ? "No recordings" : [`${usable} of ${recordings}`, detailLine(mainCause?.advice)];
}

function columnsFor(withTeam: boolean, sorted: string): Column<WatchedPatient>[] {
  const nameCell = (patient: WatchedPatient): Child => [
    h("a", { class: "strong", href: `#/patients/${patient.id}` }, h("bdi", {}, patient.name)),
    detailLine(dotted(describeIdentity(patient), withTeam && patient.team)),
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

export async function patientsView({ caller, query }: Visit): Promise<Screen> {
  const filters = readFilters(query);
  const sort = query.get("sort") ?? "";
  const columns = columnsFor(caller.teams.length > 1, sort);
  let wanted = PATIENTS_A_PAGE;

  async function load(search: string | undefined): Promise<Child> {
    // A patient whose place changes between two pages can come twice.
    const patients = new Map<string, WatchedPatient>();
    let cursor: string | undefined;
    do {
      const asked = { ...filters, search, sort: sort || undefined, limit: PATIENTS_A_PAGE, cursor };
      const page: List<WatchedPatient> = await get("/v1/worklist", asked);
      for (const patient of page.items) patients.set(patient.id, patient);
      cursor = page.next ?? undefined;
    } while (cursor && patients.size < wanted);
    if (patients.size === 0) {
      const narrowed = search || filters.team || filters.rule;
      return narrowed
        ? emptyState("No patient matches")
        : emptyState("No patients yet", "An admin enrols them in your teams.");
    }
    const problems = h("div");
    const showMore = (): Promise<void> => {
      wanted += PATIENTS_A_PAGE;
      return refresh();
    };
    const more = cursor && h("p", { class: "more" }, workButton("Show more patients", problems, showMore));
    return [table("Patients", columns, [...patients.values()]), problems, more];
  }

  const { input, list, refresh } = await createSearchList(load);
  const tools = [input, filterMenus(caller, query), filterMenu("Order", "sort", ORDERS, query)];
  const key = "▲ and ▼ are past an urgent limit. △ and ▽ are outside the patient's other limits.";
  return {
    title: "Patients",
    content: [heading("Patients", key), h("div", { class: "actions filters" }, tools), list],
    live: refresh,
  };
}
