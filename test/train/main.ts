import { runParts } from "../support/run-parts.ts";

await runParts(new URL(".", import.meta.url), "train");
