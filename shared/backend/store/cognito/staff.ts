import {
  AdminAddUserToGroupCommand,
  AdminCreateUserCommand,
  AdminDeleteSoftwareTokenCommand,
  AdminDisableUserCommand,
  AdminEnableUserCommand,
  AdminGetUserCommand,
  AdminRemoveUserFromGroupCommand,
  AdminUpdateUserAttributesCommand,
  AdminUserGlobalSignOutCommand,
  CognitoIdentityProviderClient,
  CreateGroupCommand,
  paginateAdminListGroupsForUser,
} from "@aws-sdk/client-cognito-identity-provider";

/** Staff accounts in Cognito. The command line calls these with the admin's own AWS credentials; no function can. */

function connect(poolId: string): CognitoIdentityProviderClient {
  const region = /^([a-z0-9-]+)_\w+$/.exec(poolId)?.[1];
  if (!region) throw new Error(`"${poolId}" is not a user pool id. It is the stack's UserPoolId output`);
  return new CognitoIdentityProviderClient({ region });
}

function ignore(name: string): (error: Error) => void {
  return (error) => {
    if (error.name !== name) throw error;
  };
}

/** Invites someone if they are new, and leaves them in exactly these groups. Gives their id in the audit trail. */
export async function setStaff(
  UserPoolId: string,
  email: string,
  groups: readonly string[],
  name?: string,
): Promise<string | undefined> {
  const client = connect(UserPoolId);
  const user = { UserPoolId, Username: email };
  const UserAttributes = [
    { Name: "email", Value: email },
    { Name: "email_verified", Value: "true" },
  ];
  await client
    .send(new AdminCreateUserCommand({ ...user, UserAttributes, DesiredDeliveryMediums: ["EMAIL"] }))
    .catch(ignore("UsernameExistsException"));
  if (name)
    await client.send(
      new AdminUpdateUserAttributesCommand({ ...user, UserAttributes: [{ Name: "name", Value: name }] }),
    );
  const present: string[] = [];
  for await (const { Groups = [] } of paginateAdminListGroupsForUser({ client }, { ...user })) {
    present.push(...Groups.flatMap(({ GroupName }) => GroupName ?? []));
  }
  for (const GroupName of present.filter((group) => !groups.includes(group))) {
    await client.send(new AdminRemoveUserFromGroupCommand({ ...user, GroupName }));
  }
  for (const GroupName of groups.filter((group) => !present.includes(group))) {
    await client.send(new CreateGroupCommand({ UserPoolId, GroupName })).catch(ignore("GroupExistsException"));
    await client.send(new AdminAddUserToGroupCommand({ ...user, GroupName }));
  }
  await client.send(new AdminEnableUserCommand(user));
  const account = await client.send(new AdminGetUserCommand(user));
  return account.UserAttributes?.find(({ Name }) => Name === "sub")?.Value;
}

/** The account stays, so that its id in the audit trail can still be put to a name. */
export async function disableStaff(UserPoolId: string, email: string): Promise<void> {
  await connect(UserPoolId).send(new AdminDisableUserCommand({ UserPoolId, Username: email }));
}

/** Emails a new temporary password, which lasts another 7 days. */
export async function resendInvitation(UserPoolId: string, email: string): Promise<void> {
  const user = { UserPoolId, Username: email };
  await connect(UserPoolId)
    .send(new AdminCreateUserCommand({ ...user, MessageAction: "RESEND", DesiredDeliveryMediums: ["EMAIL"] }))
    .catch((cause: Error) => {
      if (cause.name !== "UnsupportedUserStateException") throw cause;
      throw new Error(`${email} has accepted the invitation. The sign-in page resets a forgotten password`, { cause });
    });
}

/** The account keeps its id and its password. Its sessions end, since the lost phone may hold one. */
export async function resetAuthenticator(UserPoolId: string, email: string): Promise<void> {
  const client = connect(UserPoolId);
  await client.send(new AdminUserGlobalSignOutCommand({ UserPoolId, Username: email }));
  await client.send(new AdminDeleteSoftwareTokenCommand({ UserPoolId, Username: email }));
}
