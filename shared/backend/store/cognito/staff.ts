import {
  AdminAddUserToGroupCommand,
  AdminCreateUserCommand,
  AdminDisableUserCommand,
  AdminEnableUserCommand,
  AdminGetUserCommand,
  AdminRemoveUserFromGroupCommand,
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
