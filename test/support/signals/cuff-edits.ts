/** A copy of a recording with one channel's samples changed. `change` takes a sample and its time. */
export function editChannel(recording, type, change) {
  const edit = (channel) => ({
    ...channel,
    samples: channel.samples.map((sample, index) => change(sample, index / channel.rateHz)),
  });
  return {
    ...recording,
    channels: recording.channels.map((channel) => (channel.type === type ? edit(channel) : channel)),
  };
}

/** As `editChannel`, from `start` to `end` only. `change` takes a sample and the time since `start`. */
export const editSpan = (recording, type, [start, end], change) =>
  editChannel(recording, type, (sample, time) => (time >= start && time < end ? change(sample, time - start) : sample));

export const detectorsOf = ({ artifacts }) => [...new Set(artifacts.map(({ detector }) => detector))];
