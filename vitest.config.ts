import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default leaves a core free, which on two cores halves the speed.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 300_000,
    hookTimeout: 300_000,
    env: {
      // Many tests inject faults, and the handlers would log each one.
      AWS_LAMBDA_LOG_LEVEL: "FATAL",
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_ACCESS_KEY_ID: "local",
      AWS_SECRET_ACCESS_KEY: "local",
      // A client that a test forgets to point at an engine meets a closed loopback port, never AWS.
      AWS_ENDPOINT_URL: "http://127.0.0.1:9",
    },
  },
});
