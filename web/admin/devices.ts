import type { IssuedDevice, ListedDevice } from "../../shared/backend/api/routes/device/devices.ts";
import { post, write } from "../api.ts";
import { nameWithIdentity } from "../patient/identity.ts";
import { deviceCell } from "../patient/report.ts";
import type { DeviceView, Patient } from "../types.ts";
import { type Answer, ask, field, tell } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { formatTime } from "../ui/format.ts";
import { card, detailLine } from "../ui/parts.ts";
import { qrCode } from "../ui/qr-code.ts";
import { type Column, table } from "../ui/table.ts";

type Device = DeviceView & Partial<ListedDevice>;

const STATUSES = { active: "Working", revoked: "Revoked", refused: "Refused: the patient is discharged" };

function settingFields({ label, user, armCheck }: Partial<Device> = {}): Child {
  const inches = { name: "screenInches", type: "number", min: 6, max: 20, step: 0.1, value: armCheck?.screenInches };
  return [
    field("Label (optional)", h("input", { name: "label", maxlength: 100, value: label })),
    field(
      "The patient's user number, on a shared monitor (optional)",
      h("input", { name: "user", type: "number", min: 0, max: 254, value: user }),
    ),
    field("To turn on the resting-arm check: the tablet's screen size in inches (optional)", h("input", inches)),
    detailLine("That check discards a reading if the arm moved. Its model has seen only simulated arms."),
  ];
}

/** `blank` stands for each setting that was left empty. */
function readSettings(answer: Answer, blank?: null): object {
  return {
    label: answer("label").trim() || blank,
    user: answer("user") ? Number(answer("user")) : blank,
    armCheck: answer("screenInches") ? { screenInches: Number(answer("screenInches")) } : blank,
  };
}

/** Enough to tell a device from the patient's others, even if none has a label. */
function nameDevice({ timeZone }: Patient, { id, label, createdAt, lastSentAt }: Device): Child {
  const used = lastSentAt ? `last sent a reading ${formatTime(lastSentAt, timeZone)}` : "has sent nothing lately";
  return [
    h("bdi", { class: "strong" }, label || `Device …${id.slice(-6)}`),
    ` was added ${formatTime(createdAt, timeZone)}, and ${used}. `,
  ];
}

function handOver({ name }: Patient, { token, link }: IssuedDevice): Promise<void> {
  const copyable = (label: string, text: string): HTMLElement =>
    field(label, h("textarea", { readonly: true, rows: 4 }, text));
  const copy = button("Copy the link", async () => {
    await navigator.clipboard.writeText(link);
    copy.textContent = "Copied";
  });
  return tell("Hand over the link", [
    h(
      "p",
      {},
      "Scan this with the phone of ",
      h("bdi", { class: "strong" }, name),
      ", or send them the link. It is shown only once, and whoever has it can send readings as this patient.",
    ),
    qrCode(link, "The patient's link as a QR code"),
    copyable("Link", link),
    h("div", { class: "actions" }, copy),
    h(
      "details",
      {},
      h("summary", {}, "For a device maker's app"),
      h(
        "div",
        { class: "stack" },
        qrCode(JSON.stringify({ url: location.origin, token }), "The address and the token as a QR code"),
        copyable("Token", token),
      ),
    ),
  ]);
}

/** Asks, issues a token, and shows it for the only time. */
async function issueToken(
  patient: Patient,
  question: { title: string; explanation: Child; fields: Child },
  request: (answer: Answer) => Promise<IssuedDevice>,
): Promise<void> {
  let issued: IssuedDevice | undefined;
  const submit = async (answer: Answer): Promise<void> => {
    issued = await request(answer);
  };
  if ((await ask({ ...question, subject: nameWithIdentity(patient), confirm: "Show the link", submit })) && issued)
    await handOver(patient, issued);
}

function addDevice(patient: Patient): Promise<void> {
  const explanation = "Each phone, tablet or app gets a link of its own.";
  return issueToken(patient, { title: "Add a device", explanation, fields: settingFields() }, (answer) =>
    post(`/v1/patients/${patient.id}/devices`, readSettings(answer)),
  );
}

function replaceToken(patient: Patient, device: Device): Promise<void> {
  const explanation = [nameDevice(patient, device), "Its old link and token stop working at once."];
  return issueToken(patient, { title: "Issue a new link", explanation, fields: [] }, () =>
    post(`/v1/devices/${device.id}/token`),
  );
}

function editDevice(patient: Patient, device: Device): Promise<boolean> {
  return ask({
    title: "Edit this device",
    subject: nameWithIdentity(patient),
    explanation: nameDevice(patient, device),
    fields: settingFields(device),
    confirm: "Save",
    submit: (answer) => write("PATCH", `/v1/devices/${device.id}`, readSettings(answer, null)),
  });
}

function revokeToken(patient: Patient, device: Device): Promise<boolean> {
  return ask({
    title: "Revoke this device's link",
    subject: nameWithIdentity(patient),
    explanation: [
      nameDevice(patient, device),
      "It can send nothing, not even a dangerous reading, until it has a new link.",
    ],
    fields: [],
    confirm: "Revoke",
    submit: () => write("DELETE", `/v1/devices/${device.id}/token`),
  });
}

export function devicesCard(patient: Patient, devices: readonly Device[], reload: () => void): HTMLElement {
  const action = (label: string, work: () => Promise<unknown>): HTMLElement => button(label, () => work().then(reload));
  const isActive = patient.status === "active";
  const columns: Column<Device>[] = [
    {
      title: "Device",
      cell: (device) => [
        deviceCell({ ...device, deviceId: device.id }),
        detailLine(device.armCheck && "Resting-arm check on"),
      ],
    },
    { title: "Added", cell: ({ createdAt }) => formatTime(createdAt, patient.timeZone) },
    {
      title: "Last sent",
      cell: ({ lastSentAt }) => (lastSentAt ? formatTime(lastSentAt, patient.timeZone) : "Nothing lately"),
    },
    { title: "Link", cell: ({ status = "active" }) => STATUSES[status] },
    {
      title: "Actions",
      cell: (device) =>
        h(
          "div",
          { class: "actions" },
          action("Edit", () => editDevice(patient, device)),
          isActive && action("New link", () => replaceToken(patient, device)),
          !device.revokedAt && action("Revoke", () => revokeToken(patient, device)),
        ),
    },
  ];
  return card(
    "Devices",
    devices.length > 0
      ? table("Devices", columns, devices, { rowId: ({ id }) => id })
      : h("p", { class: "muted" }, "This patient has no device yet."),
    isActive &&
      h(
        "div",
        { class: "actions" },
        action("Add a device", () => addDevice(patient)),
      ),
  );
}
