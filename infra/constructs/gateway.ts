import { Stack } from "aws-cdk-lib";
import { AccessLogFormat } from "aws-cdk-lib/aws-apigateway";
import {
  type CfnStage,
  DomainName,
  HttpApi,
  type HttpMethod,
  HttpRoute,
  HttpRouteKey,
  type HttpStage,
  LogGroupLogDestination,
} from "aws-cdk-lib/aws-apigatewayv2";
import { HttpLambdaIntegration } from "aws-cdk-lib/aws-apigatewayv2-integrations";
import { Certificate } from "aws-cdk-lib/aws-certificatemanager";
import { ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { CfnRecordSet } from "aws-cdk-lib/aws-route53";
import { Construct } from "constructs";
import { ROUTES } from "../../shared/backend/api/routes.ts";
import { PAGE_PATHS } from "../../shared/backend/wiring.ts";
import type { Config } from "../config.ts";
import { acknowledge } from "./acknowledge.ts";
import { createLogGroup, type Foundation } from "./encryption.ts";

const LOGGED_FIELDS = [
  "requestId",
  "requestTime",
  "routeKey",
  "status",
  "responseLatency",
  "identity.sourceIp",
  "integrationErrorMessage",
];

/** One origin for the API and the page, so that no browser request needs CORS and none is granted it. */
export class Gateway extends Construct {
  readonly api: HttpApi;
  /** Where it answers, the stage's own domain first. API Gateway's address stays, for devices that have it. */
  readonly urls: string[];
  /** The name that the stage's own domain must point to. */
  readonly domainTarget?: string;
  private readonly stage: HttpStage;
  private readonly throttle: Config["throttle"];

  constructor(scope: Construct, id: string, foundation: Foundation) {
    super(scope, id);
    const { stage, throttle, domain } = foundation.config;
    this.throttle = throttle;
    this.api = new HttpApi(this, "Api", { apiName: `steadybeat-${stage}`, createDefaultStage: false });
    const domainName = domain && this.createDomain(domain);
    this.urls = [...(domain ? [`https://${domain.name}`] : []), this.api.apiEndpoint];
    this.domainTarget = domainName?.regionalDomainName;
    this.stage = this.api.addStage("Stage", {
      domainMapping: domainName && { domainName },
      stageName: "$default",
      autoDeploy: true,
      throttle: { rateLimit: throttle.requestsPerSecond, burstLimit: throttle.burst },
      accessLogSettings: {
        destination: new LogGroupLogDestination(createLogGroup(this, foundation)),
        format: AccessLogFormat.custom(
          JSON.stringify(Object.fromEntries(LOGGED_FIELDS.map((field) => [field, `$context.${field}`]))),
        ),
      },
    });
    acknowledge(this, {
      "AwsSolutions-APIG4":
        "The api function verifies every token, because some routes take a device token or a Cognito token alike. The page's files and the OpenAPI document are public.",
    });
  }

  private createDomain({ name, certificateArn, hostedZoneId }: NonNullable<Config["domain"]>): DomainName {
    const certificate = Certificate.fromCertificateArn(this, "Certificate", certificateArn);
    const domainName = new DomainName(this, "Domain", { domainName: name, certificate });
    const aliasTarget = { dnsName: domainName.regionalDomainName, hostedZoneId: domainName.regionalHostedZoneId };
    if (hostedZoneId) new CfnRecordSet(this, "Record", { hostedZoneId, name, type: "A", aliasTarget });
    return domainName;
  }

  route(apiFunction: IFunction, pageFunction: IFunction): void {
    // A permission for each route would overflow the function's 20 KB policy.
    const api = new HttpLambdaIntegration("api", apiFunction, { scopePermissionToRoute: false });
    const page = new HttpLambdaIntegration("page", pageFunction, { scopePermissionToRoute: false });
    // Unknown paths reach the function too, and so get problem details. First, so that it owns the integration.
    new HttpRoute(this, "Default", { httpApi: this.api, routeKey: HttpRouteKey.DEFAULT, integration: api });
    // The integration's own permission expects a method and a path, and the default route's ARN has neither.
    apiFunction.addPermission("DefaultRoute", {
      principal: new ServicePrincipal("apigateway.amazonaws.com"),
      sourceArn: Stack.of(this).formatArn({
        service: "execute-api",
        resource: this.api.apiId,
        resourceName: "*/$default",
      }),
    });
    const { deviceRequestsPerSecond: rate, deviceBurst: burst } = this.throttle;
    const routeSettings: Record<string, object> = {};
    for (const { method, path, roles } of ROUTES) {
      const [route] = this.api.addRoutes({ path, methods: [method as HttpMethod], integration: api });
      if (roles === "public" || !roles.includes("device")) continue;
      // The gateway cannot tell devices apart. The function limits each, and this leaves room for the rest meanwhile.
      routeSettings[`${method} ${path}`] = { ThrottlingRateLimit: rate, ThrottlingBurstLimit: burst };
      this.stage.node.addDependency(route);
    }
    (this.stage.node.defaultChild as CfnStage).routeSettings = routeSettings;
    for (const path of PAGE_PATHS) this.api.addRoutes({ path, methods: ["GET" as HttpMethod], integration: page });
  }
}
