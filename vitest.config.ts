import { availableParallelism } from "node:os";
import { configDefaults, defineConfig } from "vitest/config";
import { parseCLI } from "vitest/node";

/** What `npm run test:full` runs, and `npm test` leaves out. A new exhaustive file needs only the name `*.full.test.ts`. */
const EXHAUSTIVE = [
  "**/*.full",
  // Real recordings, and sweeps over simulated ones
  "core/quality/chest/{align,intervals,labels,real,sick-hearts,verdict,witnesses}",
  "core/quality/cuff/{accuracy,any-recording,methods,offset,reported,still-patients,tremor}",
  "core/quality/ecg/{faults,recorded,events/recorded}",
  "core/quality/posture/arm",
  // Properties and mutation
  "core/formats/{mutation,same-verdict,through-the-backend,waveform-layouts,logs/limits,logs/properties}",
  "core/triage/history",
  // The backend's suites, apart from one pass along the whole path
  "backend/api/{access,audit,care,patient-data,recordings,reports,team-report,tokens,worklist,fhir/resources,fhir/sync}",
  "backend/pipeline/{chest,faults,strain,triage,uploads}",
  "backend/pipeline/ingest/{analysis,announce,exclusion}",
  "backend/pipeline/notify/{deliver,receipts,subscriptions}",
  "backend/promise/devices",
  "cli/{admin,chest,import,operations,sign-in,train-touch}",
  "docs/formats",
  // Stacks, bundles and browsers
  "infra/{permissions,restore,stack}",
  "web/{charts,clinic-day,demo,page,plot,sign-in}",
].map((name) => `test/${name}.test.ts`);

/** A file or folder that is asked for by name is run, whichever kind it is. */
const namesFiles = parseCLI(["vitest", ...process.argv.slice(2)], { allowUnknownOptions: true }).filter.length > 0;

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "full" && !namesFiles ? EXHAUSTIVE : ["test/**/*.test.ts"],
    exclude: [...configDefaults.exclude, ...(mode === "full" || namesFiles ? [] : EXHAUSTIVE)],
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
}));
