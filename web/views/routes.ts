import type { Caller } from "../types.ts";
import { emptyState, heading } from "../ui/parts.ts";
import { enrolmentView } from "./admin/enrolment.ts";
import { enrolmentsView } from "./admin/enrolments.ts";
import { subscriptionsView } from "./admin/subscriptions.ts";
import { alertView } from "./alert.ts";
import { inboxView } from "./inbox.ts";
import { limitsView, teamPolicyView } from "./limits.ts";
import { patientView } from "./patient.ts";
import { patientsView } from "./patients.ts";
import { recordingView } from "./recording.ts";
import { settingsView } from "./settings.ts";
import { teamReportView } from "./team-report.ts";
import type { View } from "./view.ts";

const ROUTES: [path: RegExp, view: View, needs?: "team" | "admin"][] = [
  [/^\/alerts$/, inboxView, "team"],
  [/^\/alerts\/([\w-]+)$/, alertView, "team"],
  [/^\/patients$/, patientsView, "team"],
  [/^\/patients\/([\w-]+)$/, patientView, "team"],
  [/^\/patients\/([\w-]+)\/limits$/, limitsView, "team"],
  [/^\/recordings\/([\w-]+)$/, recordingView, "team"],
  [/^\/report$/, teamReportView, "team"],
  [/^\/admin$/, enrolmentsView, "admin"],
  [/^\/admin\/patients\/([\w-]+)$/, enrolmentView, "admin"],
  [/^\/admin\/notifications$/, subscriptionsView, "admin"],
  [/^\/settings$/, settingsView],
  [/^\/settings\/team$/, teamPolicyView],
];

const unknownView: View = async () => ({
  title: "Not found",
  content: [heading("Not found"), emptyState("There is no page at this address", "Choose one from the menu above.")],
});

const noTeamView: View = async () => ({
  title: "No team",
  content: [
    heading("No team"),
    emptyState("Your account is in no care team", "Ask an admin to add you to one, then sign in again."),
  ],
});

interface FoundRoute {
  path: string;
  id: string;
  query: URLSearchParams;
  viewFor(caller: Caller): View;
}

export function findRoute(hash: string): FoundRoute {
  const [written, search] = hash.slice(1).split("?");
  const isHome = written.length <= 1;
  const path = isHome ? "/alerts" : written;
  const [pattern, view = unknownView, needs] = ROUTES.find(([candidate]) => candidate.test(path)) ?? [];
  function viewFor({ teams, roles }: Caller): View {
    const isAdmin = roles.includes("admin");
    if (needs === "admin") return isAdmin ? view : unknownView;
    if (needs !== "team" || teams.length > 0) return view;
    return isAdmin && isHome ? enrolmentsView : noTeamView;
  }
  return { path, viewFor, id: pattern?.exec(path)?.[1] ?? "", query: new URLSearchParams(search) };
}
