import { App } from "aws-cdk-lib";
import { messageOf } from "../shared/core/error-text.ts";
import { addChecks } from "./checks.ts";
import { SteadybeatStack } from "./stack.ts";
import { STAGES } from "./stages.ts";

// Run by the `cdk` command, or by itself, which writes the same template and opens no connection.
const app = new App({ outdir: process.env.CDK_OUTDIR ?? "cdk.out" });
try {
  const wanted = app.node.tryGetContext("stage") ?? process.argv[2] ?? STAGES[0].stage;
  const config = STAGES.find(({ stage }) => stage === wanted);
  if (!config)
    throw new Error(
      `No stage is named "${wanted}". infra/stages.ts has ${STAGES.map(({ stage }) => stage).join(", ")}`,
    );
  addChecks(app);
  const stack = new SteadybeatStack(app, config);
  console.error(`Synthesised ${stack.stackName} into ${app.synth().directory}`);
} catch (error) {
  console.error(messageOf(error));
  process.exit(1);
}
