import { type Reading, readBluetoothTime } from "steadybeat/device";

/** The parts of Web Bluetooth that are used here. TypeScript's DOM library has none. */
interface Characteristic extends EventTarget {
  value: DataView;
  readValue(): Promise<DataView>;
  startNotifications(): Promise<unknown>;
}

interface Server {
  connect(): Promise<Server>;
  disconnect(): void;
  getPrimaryService(uuid: number): Promise<{ getCharacteristic(uuid: number): Promise<Characteristic> }>;
}

interface Bluetooth {
  requestDevice(options: object): Promise<EventTarget & { gatt: Server }>;
}

const BLOOD_PRESSURE = { service: 0x1810, measurement: 0x2a35, dateTime: 0x2a08 };
const CURRENT_TIME = { service: 0x1805, time: 0x2a2b };

/** Set by hand. A cuff hands over its memory in one burst, which has ended after this much quiet. */
const QUIET_MS = 2500;

const bluetooth: Bluetooth | undefined = Reflect.get(navigator, "bluetooth");

export const HAS_BLUETOOTH = bluetooth !== undefined;

async function findCharacteristic(server: Server, service: number, uuid: number): Promise<Characteristic> {
  return (await server.getPrimaryService(service)).getCharacteristic(uuid);
}

/** Cuffs show their clock in one of two places, or not at all. */
async function readClock(server: Server): Promise<string | undefined> {
  const read = async (service: number, uuid: number): Promise<string | undefined> =>
    readBluetoothTime(await (await findCharacteristic(server, service, uuid)).readValue());
  return read(CURRENT_TIME.service, CURRENT_TIME.time)
    .catch(() => read(BLOOD_PRESSURE.service, BLOOD_PRESSURE.dateTime))
    .catch(() => undefined);
}

export interface CuffListener {
  signal: AbortSignal;
  onConnected(): void;
  /** The cuff forgets a stored reading once it has handed it over, so this must keep it at once. */
  onReading(reading: Reading): void;
}

/** Has the patient choose a cuff, and takes its readings until it falls quiet or disconnects. */
export async function listenToCuff({ signal, onConnected, onReading }: CuffListener): Promise<void> {
  const filters = [{ services: [BLOOD_PRESSURE.service] }];
  const cuff = await (bluetooth as Bluetooth).requestDevice({ filters, optionalServices: [CURRENT_TIME.service] });
  const server = await cuff.gatt.connect();
  const listening = new AbortController();
  try {
    const [clock, clockReadAt] = [await readClock(server), Date.now()];
    const measurement = await findCharacteristic(server, BLOOD_PRESSURE.service, BLOOD_PRESSURE.measurement);
    let quiet: ReturnType<typeof setTimeout> | undefined;
    let recordedAt: string | undefined;
    await new Promise((resolve, reject) => {
      const take = (): void => {
        // One time for all that have none: their order of arrival must not make one seem the retake of another.
        recordedAt ??= new Date().toISOString();
        const clockNow =
          clock && new Date(Date.parse(`${clock}Z`) + Date.now() - clockReadAt).toISOString().slice(0, 19);
        const { buffer, byteOffset, byteLength } = measurement.value;
        const bytes = new Uint8Array(buffer, byteOffset, byteLength).slice();
        onReading({ bluetooth: bytes, recordedAt, monitorClock: clockNow });
        clearTimeout(quiet);
        quiet = setTimeout(resolve, QUIET_MS);
      };
      if (signal.aborted) return resolve(undefined);
      signal.addEventListener("abort", resolve);
      cuff.addEventListener("gattserverdisconnected", resolve, { signal: listening.signal });
      measurement.addEventListener("characteristicvaluechanged", take, { signal: listening.signal });
      measurement.startNotifications().then(onConnected, reject);
    });
  } finally {
    server.disconnect();
    listening.abort();
  }
}
