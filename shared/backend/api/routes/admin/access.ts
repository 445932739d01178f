import * as z from "zod";
import { isPatientId } from "../../../store/ids.ts";
import { auditEntrySchema, searchAudit } from "../../../store/items/audit.ts";
import { listSchema, openCursor, pageQuerySchema, sealCursor } from "../../http/paging.ts";
import { periodQuerySchema, readPeriod } from "../../http/period.ts";
import { defineRoute, type Route } from "../../http/route.ts";

export const accessRoutes: Route[] = [
  defineRoute({
    method: "GET",
    path: "/v1/me",
    summary: "Learn who your token says you are",
    roles: ["admin", "clinician", "device"],
    answer: z.object({
      id: z.string(),
      roles: z.array(z.string()),
      teams: z.array(z.string()),
    }),
    async handle({ caller, trail }) {
      trail.waive();
      return caller;
    },
  }),
  defineRoute({
    method: "GET",
    path: "/v1/audit",
    summary: "Search the audit trail, newest first. Dates are UTC",
    roles: ["admin"],
    query: pageQuerySchema.extend({
      patient: z.string().refine(isPatientId, "expected a patient's id").optional(),
      actor: z.string().min(1).max(256).optional(),
      ...periodQuerySchema.shape,
    }),
    answer: listSchema(auditEntrySchema),
    async handle({ services, query }) {
      const search = { patient: query.patient, actor: query.actor, ...readPeriod(query, "UTC") };
      const scope = ["audit", search];
      const before = await openCursor<string>(services, scope, query);
      const { entries, next } = await searchAudit(services, search, { limit: query.limit, before });
      return { items: entries, next: next ? await sealCursor(services, scope, next) : null };
    },
  }),
];
