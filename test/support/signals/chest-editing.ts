import { createRandom } from "../../../shared/core/signal/random.ts";

/** A copy of a recording in which `edit` has changed each channel whose type starts with `type`. */
export const editChannels = (recording, type, edit) => ({
  ...recording,
  channels: recording.channels.map((channel) =>
    channel.type.startsWith(type) ? { ...channel, ...edit(channel) } : channel,
  ),
});

export const without = (recording, type) => ({
  ...recording,
  channels: recording.channels.filter((channel) => !channel.type.startsWith(type)),
});

/** An edit that sets the samples between two times to one value. */
export const filled =
  (value, start = 0, end = Infinity) =>
  ({ samples, rateHz }) => ({ samples: samples.slice().fill(value, start * rateHz, end * rateHz) });

/** An edit that adds white noise to `kept` times the signal. */
export function noisy(deviation, kept = 1) {
  const random = createRandom(77);
  return ({ samples }) => ({ samples: samples.map((sample) => kept * sample + random.normal(0, deviation)) });
}

export const codesOf = ({ reasons }) => reasons.map(({ code }) => code);
