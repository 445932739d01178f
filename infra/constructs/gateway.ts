import { Stack } from "aws-cdk-lib";
import { AccessLogFormat } from "aws-cdk-lib/aws-apigateway";
import {
  HttpApi,
  type HttpMethod,
  HttpRoute,
  HttpRouteKey,
  LogGroupLogDestination,
} from "aws-cdk-lib/aws-apigatewayv2";
import { HttpLambdaIntegration } from "aws-cdk-lib/aws-apigatewayv2-integrations";
import { ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import { ROUTES } from "../../shared/backend/api/routes.ts";
import { PAGE_PATHS } from "../../shared/backend/wiring.ts";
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

  constructor(scope: Construct, id: string, foundation: Foundation) {
    super(scope, id);
    const { stage, throttle } = foundation.config;
    this.api = new HttpApi(this, "Api", { apiName: `steadybeat-${stage}`, createDefaultStage: false });
    this.api.addStage("Stage", {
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
    for (const { method, path } of ROUTES)
      this.api.addRoutes({ path, methods: [method as HttpMethod], integration: api });
    for (const path of PAGE_PATHS) this.api.addRoutes({ path, methods: ["GET" as HttpMethod], integration: page });
  }
}
