import { settleStart } from "../../../../core/formats/assemble/start-time.ts";
import { findLegibleReadings, type LegibleReading } from "../../../../core/recording/legible.ts";
import { toReadingFile } from "../../../../core/recording/reading-file.ts";
import { shortenText } from "../../../../core/recording/spelling.ts";
import { readSymptoms } from "../../../../core/recording/symptom-words.ts";
import { DAY_MS } from "../../../../core/time/days.ts";
import { checkClock } from "../../../pipeline/ingest/device-clock.ts";
import { receiveReading } from "../../../pipeline/ingest/receive-reading.ts";
import { findGuidance } from "../../../pipeline/triage/guidance.ts";
import type { Services } from "../../../services.ts";
import { type Device, findTimeZone } from "../../../store/items/devices.ts";
import type { Provenance } from "../../../store/items/recordings.ts";
import { throttleDevice } from "../../auth/throttle.ts";
import type { Route } from "../../http/route.ts";
import { loadDangerTest } from "./allowance.ts";

/** Set by hand: they are stored one after another, and must end well within a request's time. */
const MOST_RESCUED = 25;
const LONGEST_CAUSE = 600;

/** An import is declared to be the past, so only this much of it is followed up. */
const IMPORT_FOLLOWED_DAYS = 7;

/** The dangers come first. Other symptoms are kept too, so that someone reads them, while the allowance lasts. */
async function chooseWorthKeeping(
  services: Services,
  device: Device,
  readings: LegibleReading[],
): Promise<LegibleReading[]> {
  if (readings.length === 0) return [];
  const isDanger = await loadDangerTest(services, device);
  const hasNews = ({ symptoms = [] }: LegibleReading): boolean =>
    Object.values(readSymptoms(symptoms)).flat().length > 0;
  const others = readings.filter((reading) => !isDanger(reading) && hasNews(reading));
  if (others.length > 0) await throttleDevice(services, device, "routine").catch(() => others.splice(0));
  const hasSymptoms = ({ symptoms }: LegibleReading): number => Number(symptoms !== undefined);
  const dangers = readings.filter(isDanger).sort((left, right) => hasSymptoms(left) - hasSymptoms(right));
  return [...others, ...dangers].slice(-MOST_RESCUED);
}

/**
 * A refusal loses nothing legible. Each danger that can be read in a device's refused request is stored as a rejected
 * recording, which the rules follow up as a doubted one. It claims no measurement, so a corrected request still counts.
 */
export function rescueReadings(origin: Pick<Provenance, "imported"> = {}): NonNullable<Route["rescue"]> {
  return async (services, device, body, problem) => {
    const timeZone = await findTimeZone(services, device);
    const isPast = ({ recordedAt }: LegibleReading): boolean =>
      services.now().getTime() - Date.parse(settleStart(recordedAt, { timeZone }) ?? "") >
      IMPORT_FOLLOWED_DAYS * DAY_MS;
    const legible = findLegibleReadings(body).filter((reading) => !(origin.imported && isPast(reading)));
    const readings = await chooseWorthKeeping(services, device, legible);
    if (readings.length === 0) return {};
    const clock = await checkClock(services, device, /"sentAt"\s*:\s*"([^"]{1,40})"/.exec(body)?.[1]);
    const refusal = shortenText(`The request was refused. ${problem.message}`, LONGEST_CAUSE);
    let answer = {};
    for (const reading of readings) {
      const file = await toReadingFile({ ...reading }, timeZone);
      const { recording } = await receiveReading(services, device, file, { ...origin, ...clock, refusal });
      const guidance = await findGuidance(services, recording);
      if (guidance.advice || !("advice" in answer))
        answer = { recordingId: recording.id, ...(guidance.advice && guidance) };
    }
    return answer;
  };
}
