import { startMachineClinic } from "./machine-clinic.ts";
import { findFaults } from "./oracle.ts";
import { makeWorld, playWorld } from "./world.ts";

export const countFrom = (first, count) => Array.from({ length: count }, (_, at) => first + at);

/** The backend spends its time on reminders, so it plays the worlds that have a reading and end within half a day. */
export function pickShortWorlds(first, count) {
  const isShort = ({ steps, end }) => end < 720 && steps.some(({ send }) => send);
  return countFrom(first, 20 * count)
    .filter((seed) => isShort(makeWorld(seed)))
    .slice(0, count);
}

/** Plays the worlds of these seeds until one has a fault. Without a backend, it is on the machine alone. */
export async function searchWorlds(seeds, backend?) {
  let messages = 0;
  for (const seed of seeds) {
    const world = makeWorld(seed);
    const clinic = backend
      ? await (await import("./backend-clinic.ts")).startBackendClinic(world, backend)
      : startMachineClinic(world, seed % 8 === 0);
    const played = await playWorld(world, clinic);
    await clinic.close?.();
    messages += played.messages.length;
    const faults = findFaults(played);
    if (faults.length > 0) return { seed, faults, played, messages };
  }
  return { faults: [], messages };
}
