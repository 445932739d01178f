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
import { loadDangerFinder } from "./allowance.ts";

/** Set by hand: they are stored one after another, and must end well within a request's time. */
const MOST_RESCUED = 25;
const LONGEST_CAUSE = 600;

/** An import is declared to be the past, so only this much of it is followed up. */
const IMPORT_FOLLOWED_DAYS = 7;

/** The gravest danger of each kind comes first, then the latest. Other symptoms are kept too, while the allowance lasts. */
async function chooseWorthKeeping(
  services: Services,
  device: Device,
  readings: LegibleReading[],
): Promise<LegibleReading[]> {
  if (readings.length === 0) return [];
  const findDangers = await loadDangerFinder(services, device);
  const dangers = readings.flatMap((reading) => findDangers(reading).map((danger) => ({ ...danger, reading })));
  const hasNews = ({ symptoms = [] }: LegibleReading): boolean =>
    Object.values(readSymptoms(symptoms)).flat().length > 0;
  const others = readings.filter((reading) => hasNews(reading) && !dangers.some((one) => one.reading === reading));
  if (others.length > 0) await throttleDevice(services, device, "routine").catch(() => others.splice(0));
  const hasSymptoms = ({ symptoms }: LegibleReading): number => Number(symptoms !== undefined);
  const gravestLast = dangers.toSorted((left, right) => (left.finding.gravity ?? 0) - (right.finding.gravity ?? 0));
  const gravest = new Map(gravestLast.map(({ side, reading }) => [side, reading])).values();
  const kept = new Set([...gravest, ...dangers.map(({ reading }) => reading).reverse(), ...others.reverse()]);
  const fitting = [...kept].slice(0, MOST_RESCUED);
  return readings.filter((one) => fitting.includes(one)).sort((left, right) => hasSymptoms(left) - hasSymptoms(right));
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
