import * as z from "zod";
import { reportToCsv, teamReportToCsv } from "../../../views/report/csv.ts";
import { loadQualityReport } from "../../../views/report/quality-report.ts";
import { qualityReportSchema } from "../../../views/report/schema.ts";
import { loadTeamReport, teamReportSchema } from "../../../views/report/team-report.ts";
import { requireTeam, requireTeamPatient } from "../../auth/access.ts";
import { periodQuerySchema } from "../../http/period.ts";
import { Content, defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const reportQuerySchema = periodQuerySchema.extend({
  format: z.enum(["json", "csv"]).optional().describe("`Accept: text/csv` also asks for CSV"),
});

function wantsCsv({ query, accept }: RouteRequest<unknown, z.infer<typeof reportQuerySchema>>): boolean {
  return query.format ? query.format === "csv" : accept.includes("text/csv");
}

/** A team's name is free text, so only its plainest characters go into the header. */
function toCsvFile(text: string, subject: string, { first, last }: { first: string; last: string }): Content {
  const file = ["quality-report", ...(subject.match(/[a-z0-9]+/gi) ?? []), first, last].join("-");
  return new Content("text/csv; charset=utf-8", text, { "content-disposition": `attachment; filename="${file}.csv"` });
}

export const reportRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/quality-report",
    summary: "Get a patient's quality report for a period, by default the last 30 days",
    roles: ["clinician"],
    query: reportQuerySchema,
    answer: qualityReportSchema,
    otherType: "text/csv",
    async handle(request) {
      const patient = await requireTeamPatient(request, request.path.id);
      const report = await loadQualityReport(request.services, patient, request.query);
      return wantsCsv(request) ? toCsvFile(reportToCsv(report), patient.id, report.days) : report;
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/teams/{team}/quality-report",
    summary: "Get a team's quality report for a period, by default the last 30 days",
    roles: ["clinician"],
    query: reportQuerySchema,
    answer: teamReportSchema,
    otherType: "text/csv",
    async handle(request) {
      const report = await loadTeamReport(request.services, requireTeam(request), request.query);
      if (!wantsCsv(request)) return report;
      // The trail finds patients in a JSON answer by itself, but not in a file.
      for (const { patientId } of report.patients) await request.trail.concerns(patientId);
      return toCsvFile(teamReportToCsv(report), report.team, report.days);
    },
  }),
];
