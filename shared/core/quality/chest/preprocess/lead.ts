import type { Channel, Recording } from "../../../recording/recording.ts";
import type { Span } from "../../../signal/spans.ts";
import { analyzeEcg, type EcgAnalysis, refuseEcg } from "../../ecg/analyze.ts";
import { chestReason } from "../verdict/reasons.ts";

/** The other channels are read this far beyond the ECG, and no further. */
const MARGIN_SECONDS = 1;

/** The ECG lead that the rest of the analysis goes by. */
export interface Lead {
  ecg: EcgAnalysis;
  /** Undefined where the recording has no ECG. The first microphone then sets the clock and the span. */
  channel?: Channel;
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

/** The first lead whose pulse is trusted. Failing that, the first with an event, or with a clean beat, or the first. */
export function chooseLead({ channels }: Recording): Lead {
  const leads: Lead[] = [];
  for (const channel of channels.filter(({ type }) => type === "ecg")) {
    const lead = describeLead(analyzeEcg(channel), channel);
    if (lead.ecg.trust.pulse === "reliable") return lead;
    leads.push(lead);
  }
  return (
    leads.find(({ ecg }) => ecg.events.length > 0) ??
    leads.find(({ ecg }) => !ecg.reason) ??
    leads[0] ??
    describeLead(
      refuseEcg(chestReason("no-ecg")),
      channels.find(({ type }) => type === "pcg"),
    )
  );
}
