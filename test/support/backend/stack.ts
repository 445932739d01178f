import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App } from "aws-cdk-lib";
import { addChecks, SteadybeatStack } from "../../../infra/index.ts";

export const PRODUCTION = {
  stage: "live",
  production: true,
  reserveConcurrency: true,
  alarmEmails: ["operations@example.com"],
};

/** Synthesises a stage with every check on. `change` may alter the stack first. */
export function synthesize(config, change = (_stack) => {}) {
  const directory = mkdtempSync(join(tmpdir(), "steadybeat-synth-"));
  const remove = () => rmSync(directory, { recursive: true });
  try {
    const app = new App({ outdir: directory, context: { "aws:cdk:enable-asset-metadata": true } });
    addChecks(app);
    const stack = new SteadybeatStack(app, config);
    change(stack);
    app.synth();
    const template = JSON.parse(readFileSync(join(directory, stack.templateFile), "utf8"));
    const idOf = (construct) => stack.getLogicalId(construct.node.defaultChild);
    return {
      directory,
      stack,
      parts: stack.node.findChild("Steadybeat"),
      template,
      idOf,
      propertiesOf: (construct) => template.Resources[idOf(construct)].Properties,
      resourcesOf: (type) => Object.values(template.Resources).filter(({ Type }) => Type === `AWS::${type}`),
      remove,
    };
  } catch (error) {
    remove();
    throw error;
  }
}
