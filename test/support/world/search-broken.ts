import { registerHooks } from "node:module";

/** A program: breaks one line of the source as it is loaded, plays worlds until one has a fault, and prints its faults. */

const [where, file, from, to] = process.argv.slice(2);

registerHooks({
  load(url, context, next) {
    const loaded = next(url, context);
    if (!url.endsWith(file)) return loaded;
    const source = String(loaded.source);
    if (!source.includes(from)) throw new Error(`${file} no longer holds "${from}"`);
    return { ...loaded, source: source.replace(from, to) };
  },
});

const { countFrom, pickShortWorlds, searchWorlds } = await import("./search.ts");
const backends = where === "backend" && (await import("../backend/backend.ts"));
const backend = backends ? await backends.startTestBackend({ manual: true, clock: "2031-03-07T00:00:00Z" }) : undefined;
const { faults } = await searchWorlds(backend ? pickShortWorlds(1, 40) : countFrom(1, 20_000), backend);
await backend?.stop();
console.log(JSON.stringify(faults));
