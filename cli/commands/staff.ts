import type { Command } from "commander";
import { staffGroups } from "../../shared/backend/store/teams.ts";
import { printJson } from "../output.ts";

interface StaffOptions {
  pool: string;
  admin?: boolean;
  team?: string[];
  json?: boolean;
}

async function set(email: string, { pool, admin = false, team: teams = [], json }: StaffOptions): Promise<void> {
  if (!admin && teams.length === 0) throw new Error("Give --admin, --team or both");
  const { setStaff } = await import("../../shared/backend/store/cognito/staff.ts");
  const id = await setStaff(pool, email, staffGroups({ admin, teams }));
  if (json) printJson({ id, email, admin, teams });
  else console.log(`${email} has the id ${id}. Cognito emails a new user a temporary password.`);
}

async function disable(email: string, { pool, json }: StaffOptions): Promise<void> {
  await (await import("../../shared/backend/store/cognito/staff.ts")).disableStaff(pool, email);
  if (json) printJson({ email, disabled: true });
  else console.log(`${email} can no longer sign in. A token already issued lasts up to 15 minutes.`);
}

export function addStaffCommand(program: Command): void {
  const staff = program.command("staff").description("manage a deployed backend's staff, with your AWS credentials");
  const addSubcommand = (name: string, description: string, run: typeof set): Command =>
    staff
      .command(name)
      .description(description)
      .argument("<email>")
      .requiredOption("--pool <id>", "the stack's UserPoolId output")
      .action((email: string, _options: unknown, command: Command) => run(email, command.optsWithGlobals()));
  addSubcommand("set", "invite someone, or replace their roles", set)
    .option("--admin", "may manage enrolment")
    .option("--team <team...>", "the teams whose patients they see");
  addSubcommand("disable", "stop someone signing in", disable);
}
