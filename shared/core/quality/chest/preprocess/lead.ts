import type { Channel, Recording } from "../../../recording/recording.ts";
import { joinSpans, type Span, secondsWithin, sumSeconds } from "../../../signal/spans.ts";
import { analyzeEcg, type EcgAnalysis, refuseEcg } from "../../ecg/analyze.ts";
import { chestReason } from "../verdict/reasons.ts";

/** The other channels are read this far beyond the ECG, and no further. */
const MARGIN_SECONDS = 1;

/** Set by hand. */
const LEADS = {
  /** A later lead must be this much better, so that the choice does not flit between two from day to day. */
  leastGain: 0.05,
  /** A lead did not see an event if this share of it lies in the lead's own artifacts. */
  blindShare: 0.5,
} as const;

/** The ECG lead that the rest of the analysis goes by. */
export interface Lead {
  ecg: EcgAnalysis;
  /** Undefined where the recording has no ECG. The first microphone then sets the clock and the span. */
  channel?: Channel;
  /** Set where the recording has several leads. */
  name?: string;
  /** The clock that all times are on. */
  clock?: string;
  recorded: Span;
  /** The span over which other channels are read. */
  within: Span;
}

function describeLead(ecg: EcgAnalysis, channel: Channel | undefined): Lead {
  const start = channel?.offsetSeconds ?? 0;
  const end = start + (channel ? channel.samples.length / channel.rateHz : 0);
  const within = { start: start - MARGIN_SECONDS, end: end + MARGIN_SECONDS };
  return {
    ecg,
    channel: channel?.type === "ecg" ? channel : undefined,
    clock: channel?.clock,
    recorded: { start, end },
    within,
  };
}

/** Up to 4: a point each for a good trace, a trusted pulse and being usable at all, and the share of the time that can be read. */
function scoreLead({ ecg, recorded }: Lead, longestSeconds: number): number {
  const events = joinSpans(ecg.events);
  const spoiled = sumSeconds(joinSpans([...ecg.artifacts, ...events])) - sumSeconds(events);
  const isUsable = ecg.reason === undefined || events.length > 0;
  return (
    Number(!ecg.doubt) +
    Number(ecg.trust.pulse === "reliable") +
    Number(isUsable) +
    (sumSeconds([recorded]) - spoiled) / longestSeconds
  );
}

/** Adds the events that another lead shows at times when this one cannot be read, so that choosing it loses no danger. */
function borrowEvents(lead: Lead, others: readonly Lead[]): Lead {
  const { ecg, recorded } = lead;
  const spoiled = joinSpans(ecg.artifacts);
  const events = [...ecg.events];
  for (const other of others.filter(({ clock }) => clock === lead.clock)) {
    const unseen = other.ecg.events.filter((event) => {
      const readable = secondsWithin([recorded], event) - secondsWithin(spoiled, event);
      return readable <= (1 - LEADS.blindShare) * sumSeconds([event]) && secondsWithin(events, event) === 0;
    });
    events.push(...unseen);
  }
  return { ...lead, ecg: { ...ecg, events: events.sort((a, b) => a.start - b.start) } };
}

/** The best of the ECG leads. */
export function chooseLead({ channels }: Recording): Lead {
  const candidates = channels.filter(({ type }) => type === "ecg");
  const longestSeconds = Math.max(...candidates.map(({ samples, rateHz }) => samples.length / rateHz));
  const leads: Lead[] = [];
  let best: { lead: Lead; score: number } | undefined;
  for (const channel of candidates) {
    const lead = {
      ...describeLead(analyzeEcg(channel), channel),
      ...(candidates.length > 1 && { name: channel.name }),
    };
    const score = scoreLead(lead, longestSeconds) || 0;
    leads.push(lead);
    if (!best || score > best.score + LEADS.leastGain) best = { lead, score };
    // No other lead could add anything to a flawless one.
    if (best.score >= 4) break;
  }
  if (best) return borrowEvents(best.lead, leads);
  return describeLead(
    refuseEcg(chestReason("no-ecg")),
    channels.find(({ type }) => type === "pcg"),
  );
}
