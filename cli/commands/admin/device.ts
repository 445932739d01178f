import { type Command, InvalidArgumentError } from "commander";
import type { DeviceView, IssuedDevice, ListedDevice } from "../../../shared/backend/api/routes/device/devices.ts";
import { LEAST_SKEW_SECONDS } from "../../../shared/core/time/device-clock.ts";
import { type AdminOptions, addAdminCommand, apiPath, type PrintedColumns, printItems } from "../../admin/command.ts";
import { callApi, listAll } from "../../client.ts";
import { addHintOptions, hintsFromOptions } from "../../input.ts";

type DeviceOptions = AdminOptions<Record<string, unknown>>;

function describeSkew(seconds: number): string {
  if (Math.abs(seconds) < LEAST_SKEW_SECONDS) return "right";
  const minutes = Math.round(Math.abs(seconds) / 60);
  const size =
    minutes < 120
      ? `${minutes} min`
      : minutes < 2880
        ? `${Math.round(minutes / 60)} h`
        : `${Math.round(minutes / 1440)} days`;
  return `${size} ${seconds > 0 ? "fast" : "slow"}`;
}

function parseUser(text: string): number {
  if (!/^\d{1,3}$/.test(text)) throw new InvalidArgumentError("Expected the slot's number, such as 1.");
  return Number(text);
}

const COLUMNS: PrintedColumns<DeviceView & Partial<ListedDevice>> = {
  Id: ({ id }) => id,
  Label: ({ label }) => label,
  Status: ({ status, revokedAt }) => status ?? (revokedAt ? "revoked" : "active"),
  User: ({ user }) => user?.toString(),
  Clock: ({ clockSkewSeconds }) => (clockSkewSeconds === undefined ? undefined : describeSkew(clockSkewSeconds)),
  Drift: ({ driftMmHg }) => driftMmHg && `${driftMmHg.systolic}/${driftMmHg.diastolic} mmHg: check it`,
  Profile: ({ profile = {} }) => (Object.keys(profile).length > 0 ? JSON.stringify(profile) : undefined),
};

async function changeDevice(options: DeviceOptions, method: string, path: string, body?: unknown): Promise<void> {
  const device = await callApi<Partial<IssuedDevice> & DeviceView>(options, method, path, body);
  await printItems(options, COLUMNS, [device]);
  if (!device.token || options.json) return;
  console.log(`\nThe link to the patient's page:\n${device.link}\n\nIts token, shown only this once:\n${device.token}`);
}

async function addDevice(options: DeviceOptions, patient: string): Promise<void> {
  const body = { label: options.label, user: options.user, profile: await hintsFromOptions(options) };
  await changeDevice(options, "POST", apiPath`/v1/patients/${patient}/devices`, body);
}

async function setProfile(options: DeviceOptions, id: string): Promise<void> {
  const profile = await hintsFromOptions(options);
  if ((JSON.stringify(profile) === "{}") !== Boolean(options.clear))
    throw new Error("Give either the flags that describe the device's files, or --clear");
  await changeDevice(options, "PUT", apiPath`/v1/devices/${id}/profile`, profile);
}

const listDevices = (options: DeviceOptions, patient: string): Promise<void> =>
  printItems(options, COLUMNS, listAll<DeviceView>(options, apiPath`/v1/patients/${patient}/devices`));

const revokeToken = (options: DeviceOptions, id: string): Promise<void> =>
  changeDevice(options, "DELETE", apiPath`/v1/devices/${id}/token`);

const replaceToken = (options: DeviceOptions, id: string): Promise<void> =>
  changeDevice(options, "POST", apiPath`/v1/devices/${id}/token`);

export function addDeviceCommand(program: Command): void {
  const device = program.command("device").description("add and list devices, and revoke and replace their tokens");
  addHintOptions(
    addAdminCommand(device, "add <patient>", "give a patient a device, and print its token", addDevice)
      .option("--label <label>", "what reports call it")
      .option("--user <slot>", "on a shared monitor, the user slot that is the patient's", parseUser),
  );
  addAdminCommand(device, "list <patient>", "list a patient's devices", listDevices);
  addHintOptions(
    addAdminCommand(device, "set-profile <device>", "replace what is assumed of a device's files", setProfile).option(
      "--clear",
      "assume nothing",
    ),
  );
  addAdminCommand(device, "revoke <device>", "revoke a device's token", revokeToken);
  addAdminCommand(device, "replace-token <device>", "print a new token, and refuse the old one", replaceToken);
}
