import * as z from "zod";
import { foldWords } from "../../../views/patient/search.ts";
import { reportToCsv, teamPatientsToCsv, teamReportToCsv } from "../../../views/report/csv.ts";
import { buildQualityReport, loadReportInput } from "../../../views/report/quality-report.ts";
import { qualityReportSchema } from "../../../views/report/schema.ts";
import { loadTeamReport, teamReportSchema } from "../../../views/report/team-report.ts";
import { compareTreatments } from "../../../views/report/treatment.ts";
import { requireTeam, requireTeamPatient } from "../../auth/access.ts";
import { periodQuerySchema } from "../../http/period.ts";
import { Content, defineRoute, type Route, type RouteRequest } from "../../http/route.ts";

const reportQuerySchema = periodQuerySchema.extend({
  days: z.coerce.number().int().min(1).max(3660).optional().describe("Without `from`, how many days the period has"),
  format: z.enum(["json", "csv"]).optional().describe("`Accept: text/csv` also asks for CSV"),
});

function wantsCsv({ query, accept }: RouteRequest<unknown, z.infer<typeof reportQuerySchema>>): boolean {
  return query.format ? query.format === "csv" : accept.includes("text/csv");
}

/** A name is free text, so only its plainest characters go into the header. */
function toCsvFile(text: string, subject: string, { first, last }: { first: string; last: string }): Content {
  const file = [
    "quality-report",
    ...(foldWords(subject)
      .join(" ")
      .slice(0, 120)
      .match(/[a-z0-9]+/g) ?? []),
    first,
    last,
  ].join("-");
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
      const input = await loadReportInput(request.services, patient, request.query);
      const report = {
        ...buildQualityReport(input),
        treatmentChanges: await compareTreatments(request.services, input),
      };
      if (!wantsCsv(request)) return report;
      return toCsvFile(reportToCsv(report), `${patient.recordNumber ?? ""} ${patient.name}`, report.days);
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/teams/{team}/quality-report",
    summary: "Get a team's quality report for a period, by default the last 30 days",
    roles: ["clinician"],
    query: reportQuerySchema.extend({
      layout: z.enum(["figures", "patients"]).default("figures").describe("What one row of the CSV holds"),
    }),
    answer: teamReportSchema,
    otherType: "text/csv",
    async handle(request) {
      const report = await loadTeamReport(request.services, requireTeam(request), request.query);
      if (!wantsCsv(request)) return report;
      // The trail finds patients in a JSON answer by itself, but not in a file.
      for (const { patientId } of report.patients) await request.trail.concerns(patientId);
      return request.query.layout === "patients"
        ? toCsvFile(teamPatientsToCsv(report), `${report.team} patients`, report.days)
        : toCsvFile(teamReportToCsv(report), report.team, report.days);
    },
  }),
];
