import { Command } from "commander";
import { messageOf } from "../shared/core/error-text.ts";
import { addAuditCommand } from "./commands/admin/audit.ts";
import { addDeviceCommand } from "./commands/admin/device.ts";
import { addIntegrationCommand } from "./commands/admin/integration.ts";
import { addLoginCommand } from "./commands/admin/login.ts";
import { addPatientCommand } from "./commands/admin/patient.ts";
import { addRedriveCommand } from "./commands/admin/redrive.ts";
import { addReprocessCommand } from "./commands/admin/reprocess.ts";
import { addStaffCommand } from "./commands/admin/staff.ts";
import { addSubscribeCommand } from "./commands/admin/subscribe.ts";
import { addAnalyzeCommand } from "./commands/analyze.ts";
import { addDemoCommand } from "./commands/demo.ts";
import { addImportCommand } from "./commands/import.ts";
import { addReplayCommand } from "./commands/replay.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addTokenCommand } from "./commands/token.ts";
import { addTrainTouchCommand } from "./commands/train-touch.ts";
import { addTuneChestCommand } from "./commands/tune-chest.ts";
import { addUploadCommand } from "./commands/upload.ts";
import { plain } from "./output.ts";

const COMMANDS = [
  addAnalyzeCommand,
  addServeCommand,
  addDemoCommand,
  addUploadCommand,
  addImportCommand,
  addTokenCommand,
  addReplayCommand,
  addSubscribeCommand,
  addLoginCommand,
  addStaffCommand,
  addReprocessCommand,
  addRedriveCommand,
  addPatientCommand,
  addIntegrationCommand,
  addDeviceCommand,
  addAuditCommand,
  addTrainTouchCommand,
  addTuneChestCommand,
];

const program = new Command("steadybeat")
  .description(
    "Judges home blood-pressure and chest recordings, and alerts care teams. Not a certified medical device.",
  )
  .option("--json", "print only JSON, one object a line")
  .configureHelp({ showGlobalOptions: true });
for (const addCommand of COMMANDS) addCommand(program);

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
