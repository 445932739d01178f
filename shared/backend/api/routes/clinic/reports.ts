import * as z from "zod";
import { queryAll } from "../../../store/dynamodb/table.ts";
import { type Device, devicesQuery } from "../../../store/items/devices.ts";
import { getPolicyInForce } from "../../../store/items/policies.ts";
import { recordingsQuery, type StoredRecording } from "../../../store/items/recordings.ts";
import { reportToCsv } from "../../../views/report/csv.ts";
import { buildQualityReport } from "../../../views/report/quality-report.ts";
import { qualityReportSchema } from "../../../views/report/schema.ts";
import { requireTeamPatient } from "../../auth/access.ts";
import { periodQuerySchema, readRecentPeriod } from "../../http/period.ts";
import { Content, defineRoute, type Route } from "../../http/route.ts";

const DEFAULT_DAYS = 30;

export const reportRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/patients/{id}/quality-report",
    summary: "Get a patient's quality report for a period, by default the last 30 days",
    roles: ["clinician"],
    query: periodQuerySchema.extend({
      format: z.enum(["json", "csv"]).optional().describe("`Accept: text/csv` also asks for CSV"),
    }),
    answer: qualityReportSchema,
    otherType: "text/csv",
    async handle(request) {
      const { services, query, accept } = request;
      const patient = await requireTeamPatient(request, request.path.id);
      const now = services.now();
      const { from, to } = readRecentPeriod(query, { days: DEFAULT_DAYS, now, timeZone: patient.timeZone });
      const [recordings, devices, policy] = await Promise.all([
        queryAll<StoredRecording>(services, recordingsQuery(patient.id, from, to)),
        queryAll<Device>(services, devicesQuery(patient.id)),
        getPolicyInForce(services, patient),
      ]);
      const report = buildQualityReport({ patient, policy, devices, recordings, from, to, now: now.toISOString() });
      if (query.format ? query.format === "json" : !accept.includes("text/csv")) return report;
      const file = `quality-report-${patient.id}-${report.days.first}-${report.days.last}.csv`;
      return new Content("text/csv; charset=utf-8", reportToCsv(report), {
        "content-disposition": `attachment; filename="${file}"`,
      });
    },
  }),
];
