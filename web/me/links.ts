import { browserStore, DeviceClient, patientIdOfToken } from "steadybeat/device";

/** The page and its service worker share these. */

export const SYNC_TAG = "send";

const store = browserStore();

export function openClient(token: string, onChange?: () => void): DeviceClient {
  return new DeviceClient({ url: location.origin, token, store, onChange });
}

/** The tokens of the links that were opened here: one for each patient, with the one in use first. */
export async function listTokens(): Promise<string[]> {
  return JSON.parse((await store.get("tokens").catch(() => undefined)) ?? "[]");
}

export async function countWaiting(client: DeviceClient): Promise<number> {
  return (await client.outcomes()).filter(({ delivery }) => delivery === "waiting").length;
}

/** Gives whether the phone will remember it. An earlier patient's token is kept only to send what they left waiting. */
export async function rememberToken(token: string): Promise<boolean> {
  const tokens = [token];
  for (const other of await listTokens()) {
    const isAnothers = patientIdOfToken(other) !== patientIdOfToken(token);
    if (isAnothers && (await countWaiting(openClient(other))) > 0) tokens.push(other);
  }
  return store.set("tokens", JSON.stringify(tokens)).then(
    () => true,
    () => false,
  );
}
