import assert from "node:assert/strict";
import { DeviceClient, memoryStore } from "steadybeat/device";

assert.throws(() => new DeviceClient({ url: "", token: "x", store: memoryStore() }), /device token/);
