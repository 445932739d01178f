import type { Services } from "../../services.ts";
import { isDerivedId, isPatientId, patientIdOf } from "../../store/ids.ts";
import { type AuditEntry, putAuditEntry } from "../../store/items/audit.ts";
import { digestOf, getShown, nothingShown, putShown } from "../../store/items/shown.ts";
import { teamSchema } from "../../store/teams.ts";
import { Problem } from "../http/problem.ts";
import type { Caller } from "./callers.ts";

export interface AuditedRequest {
  requestId: string;
  caller: Caller;
  route: { method: string; path: string; readOnly?: boolean };
  path: Record<string, string>;
}

/** The lists that an open page fetches again and again. */
const REFRESHED_LISTS = ["GET /v1/alerts", "GET /v1/worklist", "GET /v1/patients"];

function ownerOf(id: unknown): string[] {
  return typeof id === "string" && (isPatientId(id) || isDerivedId(id)) ? [patientIdOf(id)] : [];
}

/** Whose data an answer shows. Every id of a patient's begins with that patient's own. */
function patientsIn(answer: unknown, found = new Set<string>()): Set<string> {
  if (typeof answer !== "object" || answer === null) return found;
  const { id, patientId } = answer as Record<string, unknown>;
  for (const owner of [...ownerOf(id), ...ownerOf(patientId)]) found.add(owner);
  for (const value of Object.values(answer)) patientsIn(value, found);
  return found;
}

/**
 * One request's audit entry. `respond` keeps one for every signed-in request, and finds its patients in the caller,
 * the path and the answer, so a route need do nothing. A change is recorded before it is made, and a read before
 * its answer leaves.
 */
export class AuditTrail {
  private readonly services: Services;
  private readonly entry: Omit<AuditEntry, "outcome" | "patientIds">;
  private readonly patientIds: Set<string>;
  /** How many patients the stored entry names; undefined while none is stored. */
  private storedPatients?: number;
  private waived: boolean;

  constructor(services: Services, { requestId, caller, route, path }: AuditedRequest) {
    const parameters = Object.values(path);
    this.services = services;
    this.waived = caller.id === "";
    this.patientIds = new Set([caller.device?.patientId, ...parameters].flatMap(ownerOf));
    this.entry = {
      requestId,
      time: services.now().toISOString(),
      actor: caller.id,
      roles: caller.roles,
      action: route.method === "GET" || route.readOnly ? "read" : "change",
      route: `${route.method} ${route.path}`,
      resourceId: parameters.find(isDerivedId),
      team: teamSchema.safeParse(path.team).data,
    };
  }

  /** Names a patient whom the path does not. On a change, await it before changing anything of theirs. */
  async concerns(id: string): Promise<void> {
    for (const owner of ownerOf(id)) this.patientIds.add(owner);
    await this.start();
  }

  /** For a read that shows no patient's data. A change or a refusal is recorded all the same. */
  waive(): void {
    if (this.entry.action === "read") this.waived = true;
  }

  async start(): Promise<void> {
    if (this.entry.action === "change" && !this.waived && !this.isOnRecord()) await this.store("started");
  }

  async succeed(status: number, answer: unknown): Promise<void> {
    if (this.waived) return;
    if (REFRESHED_LISTS.includes(this.entry.route)) {
      const { items } = answer as { items?: unknown[] };
      if (items) return this.storeIfNew("done", status, items);
    }
    patientsIn(answer, this.patientIds);
    // A change that is on record keeps its answer, which may be a token that is shown only once.
    const onRecord = this.isOnRecord();
    await this.store("done", status).catch((error) => {
      if (!onRecord) throw error;
    });
  }

  /** Nothing leaves with a refusal, so the caller gets it even if it cannot be recorded. */
  async fail(error: unknown): Promise<void> {
    const status = error instanceof Problem ? error.status : 500;
    if (status === 429) await this.storeIfNew("refused", status, []).catch(() => {});
    else if (this.entry.actor) await this.store(status < 500 ? "refused" : "failed", status).catch(() => {});
  }

  /**
   * For what repeats by itself. Records the hour's first request, and each later one that shows a row which is new
   * to this caller or has changed, under those rows' patients. If the memory of it fails, more is recorded, never less.
   */
  private async storeIfNew(outcome: AuditEntry["outcome"], status: number, rows: unknown[]): Promise<void> {
    const { services, entry } = this;
    const shown = await getShown(services, entry.actor, entry.route).catch(() => nothingShown(services));
    const known = new Set(shown.digests);
    const fresh = [status, ...rows].filter((row) => !known.has(digestOf(row)));
    if (fresh.length === 0) return;
    patientsIn(fresh, this.patientIds);
    await this.store(outcome, status);
    const digests = [...shown.digests, ...fresh.map(digestOf)];
    await putShown(services, entry.actor, entry.route, { ...shown, digests }).catch(() => {});
  }

  private isOnRecord(): boolean {
    return this.storedPatients === this.patientIds.size;
  }

  private async store(outcome: AuditEntry["outcome"], status?: number): Promise<void> {
    const patientIds = [...this.patientIds];
    try {
      await putAuditEntry(this.services, { ...this.entry, outcome, status, patientIds });
    } catch (error) {
      this.services.logger.error("An audit entry was not stored", { requestId: this.entry.requestId, outcome, error });
      throw new Problem(503, "The audit trail cannot be written, so the request was stopped. Send it again.");
    }
    this.storedPatients = patientIds.length;
  }
}
