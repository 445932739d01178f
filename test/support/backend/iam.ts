import { runSimulation } from "@cloud-copilot/iam-simulate";
import { ACCOUNT } from "./aws-proxy.ts";
import { KEY_ARN } from "./deployed.ts";

/** Each resource policy of the template, by the ARN that it guards. */
function readResourcePolicies({ resourcesOf }, resolve) {
  const guards = (type, targetsOf) =>
    resourcesOf(type).flatMap(({ Properties }) =>
      targetsOf(Properties).map((target) => [resolve(target), resolve(Properties.PolicyDocument)]),
    );
  const arnOfRef = ({ Ref }) => ({ "Fn::GetAtt": [Ref, "Arn"] });
  return new Map([
    ...guards("SQS::QueuePolicy", ({ Queues }) => Queues.map(arnOfRef)),
    ...guards("SNS::TopicPolicy", ({ Topics }) => Topics),
    ...guards("S3::BucketPolicy", ({ Bucket }) => [arnOfRef(Bucket)]),
    [KEY_ARN, resolve(resourcesOf("KMS::Key")[0].Properties.KeyPolicy)],
  ]);
}

/** Judges calls as IAM would, by the template's identity and resource policies together. */
export function createIam(synthesized, resolve) {
  const { Resources } = synthesized.template;
  const resourcePolicies = readResourcePolicies(synthesized, resolve);

  function policiesOf(name) {
    const role = Resources[synthesized.propertiesOf(synthesized.parts.functions.all[name]).Role["Fn::GetAtt"][0]];
    return role.Properties.ManagedPolicyArns.map(({ Ref }) => ({
      name: Ref,
      policy: resolve(Resources[Ref].Properties.PolicyDocument),
    }));
  }

  async function simulate(principal, identityPolicies, action, resource, context) {
    const contextVariables = { "aws:SecureTransport": "true", "s3:TlsVersion": "1.3", ...context };
    const outcome = await runSimulation(
      {
        request: { principal, action, resource: { resource, accountId: ACCOUNT }, contextVariables },
        identityPolicies,
        resourcePolicy: resourcePolicies.get(resource) ?? resourcePolicies.get(resource.split("/")[0]),
        serviceControlPolicies: [],
        resourceControlPolicies: [],
      },
      {},
    );
    if (outcome.errors)
      throw new Error(`${action} on ${resource} cannot be simulated: ${JSON.stringify(outcome.errors)}`);
    return outcome.overallResult === "Allowed";
  }

  return {
    allows: (name, ...call) => simulate(`arn:aws:iam::${ACCOUNT}:role/${name}`, policiesOf(name), ...call),
    allowsService: (service, action, resource, context) =>
      simulate(`${service}.amazonaws.com`, [], action, resource, { "aws:SourceAccount": ACCOUNT, ...context }),
    /** Each action and resource that a function's role is granted. */
    grantsOf: (name) =>
      policiesOf(name)
        .flatMap(({ policy }) => policy.Statement)
        .flatMap(({ Action, Resource = "*" }) =>
          [Action].flat().flatMap((action) => [Resource].flat().map((resource) => ({ action, resource }))),
        ),
  };
}
