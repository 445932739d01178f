import { post, write } from "../api.ts";
import { deviceCell } from "../patient/report.ts";
import type { DeviceView, Patient } from "../types.ts";
import { ask, field, tell } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { formatTime } from "../ui/format.ts";
import { card } from "../ui/parts.ts";
import { qrCode } from "../ui/qr-code.ts";
import { type Column, table } from "../ui/table.ts";

interface Issue {
  title: string;
  explanation: string;
  fields?: Child;
  path: string;
  body?(answer: (name: string) => string): object;
}

/** Asks, issues a token, and shows it for the only time. */
async function issueToken({ name }: Patient, { title, explanation, fields, path, body }: Issue): Promise<void> {
  let token = "";
  const submit = async (answer: (name: string) => string): Promise<void> => {
    ({ token } = await post<{ token: string }>(path, body?.(answer)));
  };
  if (!(await ask({ title, explanation, fields, confirm: "Show the token", submit }))) return;
  await tell("Hand over the token", [
    h(
      "p",
      {},
      "Scan this with the app or device of ",
      h("bdi", { class: "strong" }, name),
      ". It is shown only once, and whoever has it can send readings as this patient.",
    ),
    qrCode(JSON.stringify({ url: location.origin, token }), "The address and the token as a QR code"),
    field("Token", h("textarea", { readonly: true, rows: 5 }, token)),
  ]);
}

export function devicesCard(patient: Patient, devices: readonly DeviceView[], reload: () => void): HTMLElement {
  const action = (label: string, work: () => Promise<unknown>): HTMLElement => button(label, () => work().then(reload));
  const add = (): Promise<void> =>
    issueToken(patient, {
      title: "Add a device",
      explanation: "Each device or app gets a token of its own.",
      fields: [
        field("Label (optional)", h("input", { name: "label", maxlength: 100 })),
        field(
          "The patient's user number, on a shared monitor (optional)",
          h("input", { name: "user", type: "number", min: 0, max: 254 }),
        ),
      ],
      path: `/v1/patients/${patient.id}/devices`,
      body: (answer) => ({
        label: answer("label").trim() || undefined,
        user: answer("user") ? Number(answer("user")) : undefined,
      }),
    });
  const replace = ({ id }: DeviceView): Promise<void> =>
    issueToken(patient, {
      title: "Issue a new token",
      explanation: "The old token stops working at once.",
      path: `/v1/devices/${id}/token`,
    });
  const revoke = ({ id }: DeviceView): Promise<boolean> =>
    ask({
      title: "Revoke this device's token",
      explanation: "The device can send nothing, not even a dangerous reading, until it is given a new token.",
      fields: [],
      confirm: "Revoke",
      submit: () => write("DELETE", `/v1/devices/${id}/token`),
    });
  const columns: Column<DeviceView>[] = [
    { title: "Device", cell: (device) => deviceCell({ ...device, deviceId: device.id }) },
    { title: "Added", cell: ({ createdAt }) => formatTime(createdAt, patient.timeZone) },
    { title: "Token", cell: ({ revokedAt }) => (revokedAt ? "Revoked" : "Working") },
    {
      title: "Actions",
      cell: (device) =>
        h(
          "div",
          { class: "actions" },
          action("New token", () => replace(device)),
          !device.revokedAt && action("Revoke", () => revoke(device)),
        ),
    },
  ];
  return card(
    "Devices",
    devices.length > 0
      ? table("Devices", columns, devices)
      : h("p", { class: "muted" }, "This patient has no device yet."),
    h("div", { class: "actions" }, action("Add a device", add)),
  );
}
