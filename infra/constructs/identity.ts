import { Duration, Stack } from "aws-cdk-lib";
import {
  AccountRecovery,
  type CfnUserPoolClient,
  FeaturePlan,
  Mfa,
  OAuthScope,
  StandardThreatProtectionMode,
  UserPool,
  type UserPoolClient,
} from "aws-cdk-lib/aws-cognito";
import { Construct } from "constructs";
import { LOGIN_CALLBACK_URL } from "../../shared/backend/wiring.ts";
import type { Foundation } from "./encryption.ts";

/** Staff accounts: made by an admin, signed in with a password and an authenticator app. */
export class Identity extends Construct {
  readonly pool: UserPool;
  readonly client: UserPoolClient;
  readonly signInUrl: string;

  constructor(scope: Construct, id: string, { config, removalPolicy }: Foundation, pageUrls: string[]) {
    super(scope, id);
    this.pool = new UserPool(this, "Pool", {
      selfSignUpEnabled: false,
      signInAliases: { email: true },
      signInCaseSensitive: false,
      mfa: Mfa.REQUIRED,
      mfaSecondFactor: { otp: true, sms: false },
      passwordPolicy: {
        minLength: 12,
        requireDigits: true,
        requireLowercase: true,
        requireUppercase: true,
        requireSymbols: true,
      },
      accountRecovery: AccountRecovery.EMAIL_ONLY,
      featurePlan: FeaturePlan.PLUS,
      standardThreatProtectionMode: StandardThreatProtectionMode.FULL_FUNCTION,
      deletionProtection: config.production,
      removalPolicy,
    });
    const pages = pageUrls.map((url) => `${url}/`);
    this.client = this.pool.addClient("Client", {
      generateSecret: false,
      preventUserExistenceErrors: true,
      // Short, because a token keeps the teams that it was issued with.
      accessTokenValidity: Duration.minutes(15),
      idTokenValidity: Duration.minutes(15),
      refreshTokenValidity: Duration.hours(12),
      oAuth: {
        flows: { authorizationCodeGrant: true },
        scopes: [OAuthScope.OPENID],
        callbackUrls: [...pages, LOGIN_CALLBACK_URL],
        logoutUrls: pages,
      },
    });
    // Left empty, Cognito would allow password sign-in outside its hosted pages too.
    (this.client.node.defaultChild as CfnUserPoolClient).explicitAuthFlows = ["ALLOW_REFRESH_TOKEN_AUTH"];
    const domainPrefix = `steadybeat-${config.stage}-${Stack.of(this).account}`;
    this.signInUrl = this.pool.addDomain("Domain", { cognitoDomain: { domainPrefix } }).baseUrl();
  }
}
