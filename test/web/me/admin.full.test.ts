import { expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { NORMAL, useBackend } from "../../support/backend/phone.ts";
import { inspect } from "../inspect.ts";
import { describeWithBrowser, press, see } from "../with-browser.ts";

describeWithBrowser("a patient's devices and reminders, on the admin's page", (open) => {
  const backend = useBackend();

  async function openEnrolment() {
    const admitted = await backend.admit({ name: "Margaret Quill" });
    await admitted.post({ reported: NORMAL });
    const page = await open();
    await page.goto(`${backend.url}/#token=${backend.admin.token}`);
    await page.getByRole("link", { name: "Margaret Quill" }).first().waitFor();
    await page.goto(`${backend.url}/#/admin/patients/${admitted.patient.id}`);
    return { ...admitted, page, dialog: page.getByRole("dialog"), path: `/v1/patients/${admitted.patient.id}` };
  }

  it("tells two unlabelled devices apart, edits one, and shows both as refused after a discharge", async () => {
    const { page, dialog, path } = await openEnrolment();
    await press(page, "Add a device");
    await inspect(page, "add-device");
    await press(dialog, "Show the link");
    await see(dialog, "Hand over the link");
    await inspect(page, "link");
    await press(dialog, "Done");
    const idle = page.getByRole("row").filter({ hasText: "Nothing lately" });
    await press(idle, "Revoke");
    await see(dialog, "Margaret Quill");
    await see(dialog, /was added .* has sent nothing lately/);
    await press(dialog, "Cancel");
    await press(idle, "Edit");
    await dialog.getByLabel("Label").fill("Kitchen tablet");
    await dialog.getByLabel("resting-arm").fill("10.1");
    await press(dialog, "Save");
    await see(idle, "Kitchen tablet");
    await see(idle, "Resting-arm check on");
    await inspect(page, "devices");
    await callApi(backend.admin, "POST", `${path}/discharge`);
    await page.reload();
    await see(idle, "Refused");
    expect(await page.getByText(/^(Working|New link|Add a device)$/).count()).toBe(0);
  });

  it("turns reminders on with the patient's agreement, and off", async () => {
    const { page, dialog, path } = await openEnrolment();
    await press(page, "Turn on reminders");
    await dialog.getByLabel("Email address").fill("+44 7700 900123");
    await dialog.getByLabel("has agreed").check();
    await inspect(page, "reminders");
    await press(dialog, "Turn on");
    await see(page, "Sent to +447700900123");
    await press(page, "Stop reminders");
    await see(page, "The team stopped them");
    expect((await callApi(backend.admin, "GET", `${path}/reminders`)).status).toBe("off");
  });
});
