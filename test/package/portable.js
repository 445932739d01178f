import * as core from "steadybeat-core";

/** The brief outcome of each file and of a simulated chest, which must be the same on Node and in a browser. */
export async function judgeAll(files) {
  const judge = (recording) => {
    const { verdict, rhythm, beats, measurements } = core.analyzeRecording(recording);
    return [verdict, rhythm, beats.length, Math.round(measurements.pulse)].join();
  };
  const outcomes = { chest: judge(core.simulateChest({ seed: 1, durationSeconds: 60 }).recording) };
  const { recording } = core.simulateCuff({ seed: 1 });
  const written = core.writeRecording(recording, { encoding: "float32" });
  outcomes.written = judge(await core.readRecording(new TextEncoder().encode(written)));
  for (const [name, base64] of Object.entries(files)) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const outcome = name.startsWith("log")
      ? core.readLog(bytes, { timeZone: "UTC" }).then(({ readings }) =>
          core
            .replay(readings)
            .map(({ rule }) => rule)
            .join(),
        )
      : core.readRecording(bytes).then(judge);
    outcomes[name] = await outcome.catch(({ message }) => message);
  }
  return { outcomes, exports: Object.keys(core).sort() };
}
