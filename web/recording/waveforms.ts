import type { RhythmEvent, Span, Trace, Waveform } from "../types.ts";
import { button, type Child, h, setChildren, watchWidth } from "../ui/dom.ts";
import { dotted, whole } from "../ui/format.ts";
import { describeError, emptyState, errorState, legend } from "../ui/parts.ts";
import { describeDetectors, EVENT_TITLES } from "../ui/words.ts";
import { beatList } from "./beats.ts";
import { listenToKeys, zoomButtons } from "./controls.ts";
import { fetchDetail, type LoadDetail } from "./detail.ts";
import { type LanePlot, plotLane } from "./lane-plot.ts";
import { type Judged, microphonesOf, planLanes } from "./lanes.ts";
import { pulsePlot } from "./pulse-plot.ts";
import { describeSpan, dropPauses, joinArtifacts } from "./spans.ts";
import { Viewport } from "./viewport.ts";

const DETAIL_AFTER_MS = 200;
const CONTEXT_SECONDS = 2;
const EVENT_SECONDS = { before: 4, shortest: 4, longest: 16 };
const DOUBTS = { sound: "the heart sounds speak against it", acceleration: "the motion sensor speaks against it" };
/** A day can hold thousands of disturbed stretches, and the plot shows them all. */
const MOST_DISTURBANCES = 200;
const GRAVEST_FIRST = ["fibrillation", "ventricular-run", "pause", "fast", "slow"];

interface WaveformSource {
  waveform: Waveform;
  judged: Judged;
  /** Absent where `waveform` is all there is. */
  loadDetail?: LoadDetail;
  /** Starts zoomed to the gravest rhythm event, if there is one. */
  opensOnEvent?: boolean;
}

function microphoneChooser(traces: Trace[], used: number, onChoice: (index: number) => void): Child {
  const options = microphonesOf(traces).map(({ name }, index) =>
    h("option", { selected: index === used }, name ?? `Microphone ${index + 1}`, index === used && " (judged)"),
  );
  const select = h("select", { "aria-label": "Microphone" }, options);
  select.addEventListener("change", () => onChoice(select.selectedIndex));
  return options.length > 1 && select;
}

function spanList<T extends Span>(
  title: string,
  spans: readonly T[],
  describe: (span: T) => string,
  showSpan: (span: Span) => void,
): Child {
  const items = spans.map((span) =>
    h(
      "li",
      {},
      button(describeSpan(span), () => showSpan(span), { class: "link" }),
      " ",
      describe(span),
    ),
  );
  return items.length > 0 && [h("h3", {}, title), h("ul", { class: "disturbances" }, items)];
}

/** With some ordinary rhythm before it to compare with, and no wider than single beats can be made out in. */
function frameEvent({ start, end }: Span): Span {
  const { before, shortest, longest } = EVENT_SECONDS;
  return { start: start - before, end: Math.min(Math.max(end + before, start + shortest), start + longest) };
}

function findGravestEvent(events: readonly RhythmEvent[]): RhythmEvent | undefined {
  const extremity = ({ kind, rate = 0 }: RhythmEvent): number => (kind === "slow" ? -rate : rate);
  return events.toSorted(
    (a, b) =>
      Number(a.doubtedBy !== undefined) - Number(b.doubtedBy !== undefined) ||
      GRAVEST_FIRST.indexOf(a.kind) - GRAVEST_FIRST.indexOf(b.kind) ||
      extremity(b) - extremity(a),
  )[0];
}

function describeEvent({ kind, rate, doubtedBy }: RhythmEvent): string {
  return dotted(EVENT_TITLES[kind], rate !== undefined && `${whole(rate)} a minute`, doubtedBy && DOUBTS[doubtedBy]);
}

/** A recording's traces on one time axis, with its beats and artifact spans. */
export function waveformViewer(
  { waveform, judged, loadDetail, opensOnEvent }: WaveformSource,
  signal: AbortSignal,
): Child {
  if (waveform.extent.end <= waveform.extent.start)
    return emptyState("No signal to show", "The device sent only its numbers.");
  const overlay = {
    beats: judged.beats ?? [],
    spans: joinArtifacts(dropPauses(judged.artifacts, judged.events)),
    events: judged.events ?? [],
  };
  const viewport = new Viewport(waveform.extent);
  const opening = opensOnEvent && findGravestEvent(overlay.events);
  if (opening) viewport.show(frameEvent(opening));
  const area = h("div", {
    class: "lanes",
    tabindex: 0,
    role: "group",
    "aria-label": "Plots",
    "aria-describedby": "zoom-help",
  });
  const position = h("p", { class: "muted small position", role: "status" });
  const problems = h("div");
  let plots: LanePlot[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function refine(): Promise<void> {
    const { span, extent } = viewport;
    if (!loadDetail || viewport.seconds >= extent.end - extent.start) return;
    try {
      const { show, beats } = await fetchDetail(plots, span, loadDetail);
      if (span === viewport.span && !signal.aborted) {
        overlay.beats = beats ?? overlay.beats;
        show();
      }
      problems.replaceChildren();
    } catch (error) {
      setChildren(problems, errorState(`The finer detail did not load. ${describeError(error)}`, refine));
    }
  }

  function follow(): void {
    for (const plot of plots) plot.follow();
    const thinned = !loadDetail && plots.some(({ lane }) => lane.trace.downsampled);
    position.textContent = `Showing ${describeSpan(viewport.span)}${thinned ? ", thinned to its peaks" : ""}`;
    clearTimeout(timer);
    timer = setTimeout(refine, DETAIL_AFTER_MS);
  }

  function clear(): void {
    clearTimeout(timer);
    for (const plot of plots) plot.destroy();
  }

  function showLanes(microphone: number): void {
    clear();
    plots = planLanes(waveform.traces, judged, microphone).map((lane, at, { length }) =>
      plotLane(lane, viewport, overlay, { first: at === 0, last: at === length - 1 }),
    );
    area.replaceChildren(...plots.map(({ element }) => element));
    if (area.clientWidth > 0) setWidth(area.clientWidth);
    follow();
  }

  function setWidth(pixels: number): void {
    for (const plot of plots) plot.setWidth(pixels);
  }

  function showSpan({ start, end }: Span): void {
    showView({ start: start - CONTEXT_SECONDS, end: end + CONTEXT_SECONDS });
  }

  function showView(span: Span): void {
    viewport.show(span);
    area.focus({ preventScroll: true });
    area.parentElement?.scrollIntoView();
  }

  /** In a long recording an event may last for hours, so its start is shown. */
  const openEvent = (span: Span): void => (judged.chest?.pulseByMinute ? showView(frameEvent(span)) : showSpan(span));

  const usedMicrophone = judged.chest?.microphone?.index ?? 0;
  showLanes(usedMicrophone);
  viewport.onChange(follow);
  listenToKeys(area, viewport);
  watchWidth(area, signal, setWidth);
  signal.addEventListener("abort", clear);
  const key = legend([
    ["dot", "Clean beat"],
    ["cross", "Artifact beat"],
    overlay.beats.some(({ ectopic }) => ectopic) && ["triangle", "Ectopic beat"],
    ["hatch", "Disturbed"],
    overlay.events.length > 0 && ["event", "Rhythm to look at"],
  ]);
  const disturbedTitle = `Disturbed stretches${overlay.spans.length > MOST_DISTURBANCES ? `: the first ${MOST_DISTURBANCES} of ${overlay.spans.length}` : ""}`;
  const tools = [position, microphoneChooser(waveform.traces, usedMicrophone, showLanes), zoomButtons(viewport)];
  return [
    h("div", { class: "toolbar" }, key, h("div", { class: "actions" }, tools)),
    problems,
    pulsePlot(judged, viewport, openEvent, signal),
    area,
    h(
      "p",
      { id: "zoom-help", class: "muted small" },
      h(
        "span",
        { class: "with-mouse" },
        "Drag across a plot to zoom, and double-click to show all. Keys: + − ← → and 0.",
      ),
      h("span", { class: "with-touch" }, "Pinch to zoom, and drag sideways to move."),
    ),
    spanList("Rhythm to look at", overlay.events, describeEvent, openEvent),
    spanList("Irregular rhythm", judged.irregularSpans ?? [], () => "Like atrial fibrillation", openEvent),
    spanList(
      disturbedTitle,
      overlay.spans.slice(0, MOST_DISTURBANCES),
      ({ detectors }) => describeDetectors(detectors),
      showSpan,
    ),
    beatList(overlay.beats, showSpan),
  ];
}
