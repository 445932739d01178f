import { ADMIN_ROWS } from "./admin.ts";
import { CLINIC_ROWS } from "./clinic.ts";
import { DEVICE_ROWS } from "./device.ts";

/**
 * A row for every route. `{id}` is filled by the collection before it, unless the row has an `id` of its own.
 * `ownScene` gives a patient of their own to a route that would spoil the shared one for later rows.
 */
export const MATRIX = { ...ADMIN_ROWS, ...CLINIC_ROWS, ...DEVICE_ROWS };
