import type { Command } from "commander";
import type { DeviceView } from "../../shared/backend/api/routes/device/devices.ts";
import { type AdminOptions, addAdminCommand, apiPath, type Columns, printItems } from "../admin/command.ts";
import { callApi, listAll } from "../client.ts";
import { addHintOptions, hintsFromOptions } from "../input.ts";

type DeviceOptions = AdminOptions<Record<string, unknown>>;

const COLUMNS: Columns<DeviceView> = {
  Id: ({ id }) => id,
  Label: ({ label }) => label,
  Status: ({ revokedAt }) => (revokedAt ? "revoked" : "active"),
  Profile: ({ profile = {} }) => (Object.keys(profile).length > 0 ? JSON.stringify(profile) : undefined),
};

async function send(options: DeviceOptions, method: string, path: string, body?: unknown): Promise<void> {
  const device = await callApi<DeviceView & { token?: string }>(options, method, path, body);
  await printItems(options, COLUMNS, [device]);
  if (device.token && !options.json) console.log(`\nIts token, shown only this once:\n${device.token}`);
}

async function add(options: DeviceOptions, patient: string): Promise<void> {
  const body = { label: options.label, profile: await hintsFromOptions(options) };
  await send(options, "POST", apiPath`/v1/patients/${patient}/devices`, body);
}

async function setProfile(options: DeviceOptions, id: string): Promise<void> {
  const profile = await hintsFromOptions(options);
  if ((JSON.stringify(profile) === "{}") !== Boolean(options.clear))
    throw new Error("Give either the flags that describe the device's files, or --clear");
  await send(options, "PUT", apiPath`/v1/devices/${id}/profile`, profile);
}

const list = (options: DeviceOptions, patient: string): Promise<void> =>
  printItems(options, COLUMNS, listAll<DeviceView>(options, apiPath`/v1/patients/${patient}/devices`));

const revoke = (options: DeviceOptions, id: string): Promise<void> =>
  send(options, "DELETE", apiPath`/v1/devices/${id}/token`);

const replaceToken = (options: DeviceOptions, id: string): Promise<void> =>
  send(options, "POST", apiPath`/v1/devices/${id}/token`);

export function addDeviceCommand(program: Command): void {
  const device = program.command("device").description("add and list devices, and revoke and replace their tokens");
  addHintOptions(
    addAdminCommand(device, "add <patient>", "give a patient a device, and print its token", add).option(
      "--label <label>",
      "what reports call it",
    ),
  );
  addAdminCommand(device, "list <patient>", "list a patient's devices", list);
  addHintOptions(
    addAdminCommand(device, "set-profile <device>", "replace what is assumed of a device's files", setProfile).option(
      "--clear",
      "assume nothing",
    ),
  );
  addAdminCommand(device, "revoke <device>", "revoke a device's token", revoke);
  addAdminCommand(device, "replace-token <device>", "print a new token, and refuse the old one", replaceToken);
}
