import type { Command } from "commander";
import { staffGroups } from "../../../shared/backend/store/teams.ts";
import { printJson } from "../../output.ts";

interface StaffOptions {
  pool: string;
  admin?: boolean;
  team?: string[];
  name?: string;
  json?: boolean;
}

const loadCognito = (): Promise<typeof import("../../../shared/backend/store/cognito/staff.ts")> =>
  import("../../../shared/backend/store/cognito/staff.ts");

async function set(email: string, { pool, admin = false, team: teams = [], name, json }: StaffOptions): Promise<void> {
  if (!admin && teams.length === 0) throw new Error("Give --admin, --team or both");
  const { setStaff } = await loadCognito();
  const id = await setStaff(pool, email, staffGroups({ admin, teams }), name);
  if (json) printJson({ id, email, admin, teams });
  else console.log(`${email} has the id ${id}. Cognito emails a new user a temporary password.`);
}

async function disable(email: string, { pool, json }: StaffOptions): Promise<void> {
  await (await loadCognito()).disableStaff(pool, email);
  if (json) printJson({ email, disabled: true });
  else console.log(`${email} can no longer sign in. A token already issued lasts up to 15 minutes.`);
}

async function resend(email: string, { pool, json }: StaffOptions): Promise<void> {
  await (await loadCognito()).resendInvitation(pool, email);
  if (json) printJson({ email, invited: true });
  else console.log(`${email} has been sent a new temporary password, which lasts 7 days.`);
}

async function resetAuthenticator(email: string, { pool, json }: StaffOptions): Promise<void> {
  await (await loadCognito()).resetAuthenticator(pool, email);
  if (json) printJson({ email, authenticatorReset: true });
  else console.log(`${email} is signed out, and will set up a new authenticator at the next sign-in.`);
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
    .option("--name <name>", "how colleagues see them named")
    .option("--admin", "may manage enrolment")
    .option("--team <team...>", "the teams whose patients they see");
  addSubcommand("resend", "send an expired invitation again", resend);
  addSubcommand(
    "reset-authenticator",
    "let someone who has lost their authenticator set up another",
    resetAuthenticator,
  );
  addSubcommand("disable", "stop someone signing in", disable);
}
