import { errors, jwtVerify } from "jose";
import * as z from "zod";
import type { Services } from "../../services.ts";
import { DEVICE_TOKEN_PREFIX, type Device, identifyDeviceToken } from "../../store/items/devices.ts";
import { findIntegrationByToken, INTEGRATION_TOKEN_PREFIX } from "../../store/items/integrations.ts";
import { getPatient } from "../../store/items/patients.ts";
import { ADMIN_GROUP, teamOfGroup } from "../../store/teams.ts";
import { Problem } from "../http/problem.ts";
import { openWatchToken, WATCH_TOKEN_PREFIX } from "./watch-token.ts";

export type CallerRole = "admin" | "clinician" | "device" | "integration" | "watcher";

export interface Caller {
  /** A device's or an integration's id, or a staff token's subject. Empty on a public route. */
  id: string;
  roles: CallerRole[];
  teams: string[];
  device?: Device;
}

/** The claims of a Cognito access token. It names its audience in `client_id`, not `aud`. */
const claimsSchema = z.object({
  sub: z.string().min(1),
  token_use: z.literal("access"),
  client_id: z.string(),
  "cognito:groups": z.array(z.string()).default([]),
});

async function verifyStaffToken({ staffKeys, settings }: Services, token: string): Promise<unknown> {
  try {
    const options = {
      issuer: settings.TOKEN_ISSUER,
      algorithms: ["RS256"],
      requiredClaims: ["exp"],
    };
    return (await jwtVerify(token, staffKeys, options)).payload;
  } catch (error) {
    // Failing to fetch the keys is this side's fault, and must not sign the caller out.
    const unreachable =
      !(error instanceof errors.JOSEError) || ["ERR_JOSE_GENERIC", "ERR_JWKS_TIMEOUT"].includes(error.code);
    if (unreachable) throw error;
    throw new Problem(401, error instanceof errors.JWTExpired ? "The token has expired." : "The token is not valid.");
  }
}

async function identifyDevice(services: Services, token: string): Promise<Caller> {
  const device = await identifyDeviceToken(services, token);
  const patient = device && (await getPatient(services, device.patientId));
  if (!patient) throw new Problem(401, "The device token is not valid.");
  if (device.revokedAt) throw new Problem(401, "The device token has been revoked.");
  if (patient.status !== "active") throw new Problem(401, "The device's patient has been discharged.");
  return { id: device.id, roles: ["device"], teams: [], device };
}

async function identifyIntegration(services: Services, token: string): Promise<Caller> {
  const integration = await findIntegrationByToken(services, token);
  if (!integration) throw new Problem(401, "The integration token is not valid.");
  if (integration.revokedAt) throw new Problem(401, "The integration token has been revoked.");
  return { id: integration.id, roles: ["integration"], teams: integration.teams };
}

export async function identifyCaller(services: Services, authorization: string | undefined): Promise<Caller> {
  const token = /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
  if (!token) throw new Problem(401, "Send a token in the header `Authorization: Bearer TOKEN`.");
  if (token.startsWith(DEVICE_TOKEN_PREFIX)) return identifyDevice(services, token);
  if (token.startsWith(INTEGRATION_TOKEN_PREFIX)) return identifyIntegration(services, token);
  if (token.startsWith(WATCH_TOKEN_PREFIX)) return { ...(await openWatchToken(services, token)), roles: ["watcher"] };
  const claims = claimsSchema.safeParse(await verifyStaffToken(services, token)).data;
  if (claims?.client_id !== services.settings.TOKEN_CLIENT_ID) {
    throw new Problem(401, "The token is not an access token for this application.");
  }
  const groups = claims["cognito:groups"];
  const teams = [...new Set(groups.flatMap((group) => teamOfGroup(group) ?? []))].sort();
  const roles: CallerRole[] = [];
  if (groups.includes(ADMIN_GROUP)) roles.push("admin");
  if (teams.length > 0) roles.push("clinician");
  return { id: claims.sub, roles, teams };
}
