import type { Command } from "commander";
import type { Integration } from "../../../shared/backend/store/items/integrations.ts";
import { type AdminOptions, addAdminCommand, apiPath, type PrintedColumns, printItems } from "../../admin/command.ts";
import { callApi, listAll } from "../../client.ts";

type Shown = Omit<Integration, "tokenSha256"> & { token?: string };

const COLUMNS: PrintedColumns<Shown> = {
  Id: ({ id }) => id,
  Label: ({ label }) => label,
  Teams: ({ teams }) => teams.join(", "),
  Revoked: ({ revokedAt }) => revokedAt,
};

async function add(options: AdminOptions<{ team: string[]; label?: string }>): Promise<void> {
  const added = await callApi<Shown>(options, "POST", "/v1/integrations", {
    teams: options.team,
    label: options.label,
  });
  await printItems(options, { ...COLUMNS, "Token (shown this once)": ({ token }) => token }, [added]);
}

const list = (options: AdminOptions): Promise<void> =>
  printItems(options, COLUMNS, listAll<Shown>(options, "/v1/integrations"));

async function revoke(options: AdminOptions, id: string): Promise<void> {
  await printItems(options, COLUMNS, [await callApi<Shown>(options, "DELETE", apiPath`/v1/integrations/${id}`)]);
}

export function addIntegrationCommand(program: Command): void {
  const integration = program.command("integration").description("let a health record read some teams' FHIR");
  addAdminCommand(integration, "add", "issue a token; needs an admin who is in the teams", add)
    .requiredOption("--team <team...>", "a team whose patients it may read")
    .option("--label <label>", "which system it is for");
  addAdminCommand(integration, "list", "list integrations", list);
  addAdminCommand(integration, "revoke <integration>", "end an integration's token", revoke);
}
