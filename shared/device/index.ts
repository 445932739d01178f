/** `steadybeat/device`. It imports no package, and runs in a browser and in Node. */

export { adviseOffline } from "./advice.ts";
export { readBluetoothTime } from "./bluetooth.ts";
export { DeviceClient, type DeviceOptions, patientIdOfToken } from "./client.ts";
export { ApiError } from "./http.ts";
export { browserStore, directoryStore, memoryStore, type Store } from "./stores.ts";
export type * from "./types.ts";
