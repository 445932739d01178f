/** The script of the file that `steadybeat analyze --plot` writes. */
import { verdictCard } from "./recording/summary.ts";
import { waveformViewer } from "./recording/waveforms.ts";
import type { Plot, PlottedFile } from "./types.ts";
import { field } from "./ui/dialog.ts";
import { type Child, h, setChildren } from "./ui/dom.ts";
import { dotted } from "./ui/format.ts";
import { card, describeError, errorState, heading, loadingState } from "./ui/parts.ts";
import { KIND_TITLES } from "./ui/words.ts";

const files = [...document.querySelectorAll("script[type='application/json']")].map(
  ({ textContent }): PlottedFile => JSON.parse(textContent ?? ""),
);
const view = h("div", { class: "stack" });
let leaving = new AbortController();

function unpack(packed: string): Promise<Plot> {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function describe({ file, packed, error }: PlottedFile, signal: AbortSignal): Promise<Child> {
  if (!packed) return [heading("Not analysed", file), errorState(error ?? "")];
  const { result, reading, waveform, recordedAt } = await unpack(packed);
  return [
    heading(`${KIND_TITLES[result.kind]} recording`, dotted(file, recordedAt?.replace("T", " "))),
    verdictCard({ ...result, reading }),
    card("Signals", waveformViewer({ waveform, judged: result }, signal)),
  ];
}

async function show(file: PlottedFile): Promise<void> {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  setChildren(view, loadingState());
  const content = await describe(file, signal).catch((error) => errorState(describeError(error)));
  if (!signal.aborted) setChildren(view, content);
}

const options = files.map(({ file, verdict }) => h("option", {}, `${file}: ${verdict ?? "error"}`));
const chooser = h("select", {}, options);
chooser.addEventListener("change", () => show(files[chooser.selectedIndex]));
const footer = h("p", { class: "muted small" }, "Made by Steadybeat, which is not a certified medical device.");
document.body.append(h("main", {}, files.length > 1 && field("Recording", chooser), view, footer));
show(files[0]);
