import assert from "node:assert/strict";
import { App, Stack } from "aws-cdk-lib";
import { addChecks, Steadybeat } from "steadybeat/cdk";

const app = new App({ outdir: "cdk.out" });
addChecks(app);
new Steadybeat(new Stack(app, "Clinic"), "Steadybeat", { stage: "trial", production: false });

const resources: { Type: string }[] = Object.values(app.synth().getStackByName("Clinic").template.Resources);
assert.equal(resources.filter(({ Type }) => Type === "AWS::Lambda::Function").length, 7);
