import type * as z from "zod";
import type { Services } from "../../services.ts";
import type { Device } from "../../store/items/devices.ts";
import type { Caller, CallerRole } from "../auth/callers.ts";
import type { AuditTrail } from "../auth/trail.ts";
import type { Problem } from "./problem.ts";

export const JSON_TYPE = "application/json";
export const FORM_TYPE = "application/x-www-form-urlencoded";

export interface RouteRequest<Body = unknown, Query = unknown> {
  services: Services;
  caller: Caller;
  trail: AuditTrail;
  /** The path's `{parameters}`, decoded. */
  path: Record<string, string>;
  body: Body;
  query: Query;
  /** Where the API is, for links in an answer. */
  origin: string;
  /** The Accept header. */
  accept: string;
}

/** An answer that is not plain JSON. */
export class Content {
  readonly type: string;
  readonly text: string;
  readonly headers: Record<string, string>;

  constructor(type: string, text: string, headers: Record<string, string> = {}) {
    this.type = type;
    this.text = text;
    this.headers = headers;
  }
}

export interface Route<Body = unknown, Query = unknown, Answer = unknown> {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  path: string;
  summary: string;
  /** Who may call it at all. Whose data they then reach is for `access.ts`. */
  roles: readonly CallerRole[] | "public";
  body?: z.ZodType<Body>;
  query?: z.ZodType<Query>;
  /** The body is a form, whose fields are more of the `query`. */
  takesForm?: boolean;
  /** It changes nothing though it is no GET, and so is audited as a read. */
  readOnly?: boolean;
  /** Fields that it does not name are never sent. */
  answer: z.ZodType<Answer>;
  /** The media type of `answer`: `JSON_TYPE` if absent. */
  type?: string;
  /** The media type of the `Content` that it may give instead. */
  otherType?: string;
  /** 200 if absent. */
  status?: number;
  /** Keeps what must not be lost with a device's refused request, and gives what to add to the answer. */
  rescue?(services: Services, device: Device, body: string, problem: Problem): Promise<Problem["extensions"]>;
  handle(request: RouteRequest<Body, Query>): Promise<NoInfer<Answer> | Content>;
}

export function defineRoute<Body, Query, Answer>(route: Route<Body, Query, Answer>): Route {
  return route;
}
