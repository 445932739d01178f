import { Command } from "commander";
import { messageOf } from "../shared/core/error-text.ts";
import { plain } from "./output.ts";

/** Only the command that is named is loaded, as loading them all takes a second. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  analyze: async () => (await import("./commands/analyze.ts")).addAnalyzeCommand,
  serve: async () => (await import("./commands/serve.ts")).addServeCommand,
  demo: async () => (await import("./commands/demo.ts")).addDemoCommand,
  upload: async () => (await import("./commands/upload.ts")).addUploadCommand,
  import: async () => (await import("./commands/import.ts")).addImportCommand,
  token: async () => (await import("./commands/token.ts")).addTokenCommand,
  replay: async () => (await import("./commands/replay.ts")).addReplayCommand,
  subscribe: async () => (await import("./commands/admin/subscribe.ts")).addSubscribeCommand,
  login: async () => (await import("./commands/admin/login.ts")).addLoginCommand,
  staff: async () => (await import("./commands/admin/staff.ts")).addStaffCommand,
  reprocess: async () => (await import("./commands/admin/reprocess.ts")).addReprocessCommand,
  redrive: async () => (await import("./commands/admin/redrive.ts")).addRedriveCommand,
  patient: async () => (await import("./commands/admin/patient.ts")).addPatientCommand,
  integration: async () => (await import("./commands/admin/integration.ts")).addIntegrationCommand,
  device: async () => (await import("./commands/admin/device.ts")).addDeviceCommand,
  audit: async () => (await import("./commands/admin/audit.ts")).addAuditCommand,
  "train-touch": async () => (await import("./commands/train-touch.ts")).addTrainTouchCommand,
  "tune-chest": async () => (await import("./commands/tune-chest.ts")).addTuneChestCommand,
};

const program = new Command("steadybeat")
  .description(
    "Judges home blood-pressure and chest recordings, and alerts care teams. Not a certified medical device.",
  )
  .option("--json", "print only JSON, one object a line")
  .configureHelp({ showGlobalOptions: true });
const named = process.argv.slice(2).find((word) => word !== "--json") ?? "";
const loaders = Object.hasOwn(COMMANDS, named) ? [COMMANDS[named]] : Object.values(COMMANDS);
for (const addCommand of await Promise.all(loaders.map((load) => load()))) addCommand(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? process.exitCode : 1),
);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`steadybeat: ${plain(messageOf(error))}`);
  process.exit(1);
}
