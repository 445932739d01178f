import { get } from "../api.ts";
import type { RecordingView, Span, Waveform } from "../types.ts";
import { h, setChildren } from "../ui/dom.ts";
import { card, describeError, errorState, loadingState } from "../ui/parts.ts";
import { waveformViewer } from "./waveforms.ts";

const POINTS_A_TRACE = 3000;

/** Loads by itself, so that the verdict shows at once, and still shows if the file is gone. */
export function signalsCard(recording: RecordingView, signal: AbortSignal, opensOnEvent = false): HTMLElement {
  const body = h("div", { class: "stack" });
  const loadDetail = (span?: Span, channels?: number[]): Promise<Waveform> =>
    get(`/v1/recordings/${recording.id}/waveform`, { ...span, channels: channels?.join(","), points: POINTS_A_TRACE });

  async function load(): Promise<void> {
    setChildren(body, loadingState());
    try {
      const waveform = await loadDetail();
      if (!signal.aborted)
        setChildren(body, waveformViewer({ waveform, judged: recording, loadDetail, opensOnEvent }, signal));
    } catch (error) {
      setChildren(body, errorState(`The signals did not load. ${describeError(error)}`, load));
    }
  }

  load();
  return card("Signals", body);
}
