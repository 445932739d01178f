import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { HOUR_MS } from "../../../shared/core/time/days.ts";
import { startTestBackend } from "../../support/backend/backend.ts";
import { countReads } from "../../support/backend/reads.ts";
import { seedAlerts, storedAlert } from "../../support/backend/stored-alerts.ts";

const START = Date.parse("2031-01-01T00:00:00Z");

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true, clock: "2031-03-01T00:00:00Z" });
});
afterAll(() => backend.stop());

it("pages through two teams' alerts of both releases: the unresolved by opening, the resolved by resolving", async () => {
  const patients = [(await backend.enrol()).patient, (await backend.enrol()).patient];
  const nurse = await backend.staff({ teams: patients.map(({ team }) => team) });
  const alerts = Array.from({ length: 28 }, (_, at) => {
    const severity = ["urgent", "warning", "warning", "info", "warning"][at % 5];
    return storedAlert(
      patients[at % 2],
      START + at * HOUR_MS,
      severity,
      at % 3 ? START + (99 - at) * HOUR_MS : undefined,
    );
  });
  for (const earlier of [true, false])
    await seedAlerts(
      backend.services,
      alerts.filter((_, at) => at % 4 < 2 === earlier),
      { earlier },
    );
  const [unresolved, resolved] = [
    alerts.filter((one) => !one.resolved).reverse(),
    alerts.filter((one) => one.resolved),
  ];
  const isUrgent = ({ severity }) => severity === "urgent";
  for (const [path, expected] of [
    ["alerts?status=all&limit=4", [...unresolved, ...resolved]],
    ["alerts?status=resolved&limit=5", resolved],
    ["alerts?status=all&severity=urgent&limit=2", [...unresolved, ...resolved].filter(isUrgent)],
    ["alerts?status=resolved&rule=severe&limit=1", resolved.filter(isUrgent)],
    [
      `patients/${patients[0].id}/alerts?status=resolved&limit=4`,
      resolved.filter((one) => one.team === patients[0].team),
    ],
  ]) {
    const listed = [];
    for (let cursor = ""; cursor !== null; ) {
      const { items, next } = await callApi(nurse, "GET", `/v1/${path}${cursor}`);
      listed.push(...items.map(({ id }) => id));
      cursor = next && `&cursor=${next}`;
    }
    expect(listed, path).toEqual(expected.map(({ id }) => id));
  }
});

it.each(["newest", "danger"])("reads no warning to list the urgent alerts by %s", async (sort) => {
  const { patient, clinician } = await backend.enrol();
  const warnings = Array.from({ length: 60 }, (_, at) => storedAlert(patient, START + (at + 1) * HOUR_MS, "warning"));
  await seedAlerts(backend.services, [storedAlert(patient, START, "urgent"), ...warnings]);
  const list = async () =>
    expect((await callApi(clinician, "GET", `/v1/alerts?severity=urgent&sort=${sort}`)).items).toHaveLength(1);
  expect((await countReads(backend.services, list)).items).toBeLessThan(6);
});
