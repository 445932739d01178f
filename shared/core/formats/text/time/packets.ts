import { mean, median, quantile } from "../../../signal/statistics.ts";

/**
 * A Bluetooth or serial sensor samples evenly and sends in packets, and a logger stamps the rows as they arrive. The
 * stamps then say nothing about one sample, but over the whole file they give the rate and show the lost packets.
 */

/** Set by hand on simulated links that jitter, stall and lose packets. */
const PACKETS = {
  /** Rows this much closer than the mean came together. */
  burstShare: 0.2,
  fewest: 6,
  /** Beyond this, rows with times of their own are stretches of recording with pauses between. */
  longestSeconds: 2.5,
  /** A delay that outlasts this is a loss. A link that only stalled has caught up by then. */
  catchUpSeconds: 1.5,
  fewestCatchUpPackets: 3,
  /** A lasting delay of this share of a packet, and at least this long, is a loss. */
  lossShare: 0.6,
  shortestLossSeconds: 0.04,
  /** How far most packets may lie from an even rate, if that is more than one packet. */
  jitterSeconds: 0.25,
};

/** The first row of each packet and then the row count, or undefined if most rows do not come in bursts. */
export function findPacketStarts(times: Float64Array): number[] | undefined {
  const longestInner = (PACKETS.burstShare * (times[times.length - 1] - times[0])) / times.length;
  const starts = [0];
  for (let row = 1; row < times.length; row++) {
    if (times[row] - times[row - 1] > longestInner) starts.push(row);
    if (starts.length > 0.6 * times.length) return undefined;
  }
  return starts.length >= PACKETS.fewest ? [...starts, times.length] : undefined;
}

/** The time from row to row, as the median over runs of packets, which a few stalls or losses cannot move. */
export function estimateRowStep(times: Float64Array, starts: number[], run = 1): number {
  const steps = starts
    .slice(0, -1 - run)
    .map((row, at) => (times[starts[at + run]] - times[row]) / (starts[at + run] - row));
  return median(steps);
}

interface PacketFit {
  step: number;
  /** For each packet, how many rows were lost before it. */
  lost: number[];
  scatter: number;
}

/** Follows the least delay: lateness comes and goes, and only a loss raises it for good. */
function countLostRows(stamps: number[], rows: number[], step: number, packetRows: number, window: number): number[] {
  const delays = stamps.map((stamp, at) => stamp - rows[at] * step);
  const threshold = Math.max(PACKETS.lossShare * packetRows * step, PACKETS.shortestLossSeconds);
  const settled = [delays[0]];
  const lost = [0];
  for (let at = 1; at < delays.length; at++) {
    const rise = Math.min(...delays.slice(at, at + window)) - lost[at - 1] * step - Math.min(...settled.slice(-window));
    lost.push(lost[at - 1] + (rise > threshold ? Math.round(packetRows * Math.round(rise / step / packetRows)) : 0));
    settled.push(delays[at] - lost[at] * step);
  }
  return lost;
}

/** Least squares, then again without the latest packets, which stalls put far from the line. */
function fitStep(stamps: number[], slots: number[]): { step: number; scatter: number } {
  // The first and the last packet may be parts of one.
  let kept = [...stamps.keys()].slice(1, -1);
  let [step, scatter] = [0, 0];
  for (let pass = 0; pass < 2; pass++) {
    const [meanSlot, meanStamp] = [slots, stamps].map((values) => mean(kept.map((at) => values[at])));
    const covariance = mean(kept.map((at) => (slots[at] - meanSlot) * (stamps[at] - meanStamp)));
    step = covariance / mean(kept.map((at) => (slots[at] - meanSlot) ** 2));
    const residuals = kept.map((at) => stamps[at] - meanStamp - (slots[at] - meanSlot) * step);
    scatter = quantile(residuals, 0.8) - quantile(residuals, 0.1);
    const latest = quantile(residuals, 0.8) + scatter;
    kept = kept.filter((_, at) => residuals[at] <= latest);
  }
  return { step, scatter };
}

/**
 * The true rate of rows that came in packets, and each row's place at that rate. Undefined if they did not, or if no
 * one rate fits. `times` are in seconds.
 */
export function fitPackets(times: Float64Array): { rateHz: number; slots: Float64Array } | undefined {
  const starts = findPacketStarts(times);
  if (!starts) return undefined;
  const firsts = starts.slice(0, -1);
  const packetRows = median(firsts.map((row, at) => starts[at + 1] - row));
  const packetSeconds = packetRows * estimateRowStep(times, starts);
  if (packetSeconds > PACKETS.longestSeconds && times[starts[2] - 1] > times[starts[1]]) return undefined;
  const window = Math.min(
    500,
    Math.max(PACKETS.fewestCatchUpPackets, Math.ceil(PACKETS.catchUpSeconds / packetSeconds)),
  );
  const stamps = firsts.map((row) => times[row]);
  // A sensor stamps a packet's first sample. A receiver stamps it once the last is taken.
  const fits = [firsts, starts.slice(1)].map((rows): PacketFit => {
    let fit: PacketFit = {
      step: estimateRowStep(times, starts, Math.ceil(Math.min(window, firsts.length / 2) / 2)),
      lost: [],
      scatter: 0,
    };
    for (let pass = 0; pass < 2; pass++) {
      const lost = countLostRows(stamps, rows, fit.step, packetRows, window);
      fit = {
        lost,
        ...fitStep(
          stamps,
          rows.map((row, at) => row + lost[at]),
        ),
      };
    }
    return fit;
  });
  const cost = ({ scatter, lost, step }: PacketFit): number => scatter + (lost[lost.length - 1] * step) / firsts.length;
  const { step, lost, scatter } = cost(fits[0]) <= cost(fits[1]) ? fits[0] : fits[1];
  if (!(step > 0 && scatter <= Math.max(packetSeconds, PACKETS.jitterSeconds))) return undefined;

  const slots = new Float64Array(times.length);
  for (const [at, first] of firsts.entries())
    for (let row = first; row < starts[at + 1]; row++) slots[row] = row + lost[at];
  // A whole rate is taken where the stamps cannot tell it from the fitted one.
  const wholeHz = Math.round(1 / step);
  const driftSeconds = Math.abs(wholeHz * step - 1) * times[times.length - 1];
  return { rateHz: driftSeconds <= scatter + 1e-6 ? wholeHz : 1 / step, slots };
}
