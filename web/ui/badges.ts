import { h, svg } from "./dom.ts";

const RING = "M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 1 0 0-13";

const ICONS = {
  octagon: "M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3zM8 4.8v3.7M8 11.1v.1",
  triangle: "M8 1.8l6.7 12H1.3zM8 6.5v3M8 11.7v.1",
  info: `${RING}M8 7.5v3.7M8 4.9v.1`,
  tick: "M3 8.5l3.3 3.3L13 4.5",
  cross: "M4 4l8 8M12 4l-8 8",
  ring: "M8 3.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 1 0 0-9",
  clock: `${RING}M8 4.5V8l2.3 1.5`,
};

/** Each state has its own word and shape, so that colour only repeats them. */
const BADGES = {
  urgent: ["Urgent", "octagon", "urgent"],
  warning: ["Warning", "triangle", "warning"],
  info: ["Notice", "info", "notice"],
  paused: ["Paused", "clock", "notice"],
  discharged: ["Discharged", "ring", "quiet"],
  unheard: ["Nobody notified", "triangle", "warning"],
  acknowledged: ["Acknowledged", "tick", "quiet"],
  withdrawn: ["Withdrawn", "cross", "discarded"],
  resolved: ["Resolved", "tick", "good"],
  reliable: ["Reliable", "tick", "good"],
  unverified: ["Unverified", "ring", "notice"],
  unreliable: ["Discarded", "cross", "discarded"],
  rejected: ["Unreadable", "cross", "discarded"],
  unchecked: ["Not checked", "clock", "quiet"],
  pending: ["Awaiting verdict", "clock", "quiet"],
} as const;

type State = keyof typeof BADGES;

export function badge(state: State): HTMLElement {
  const [word, icon, tone] = BADGES[state];
  const picture = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: ICONS[icon] }));
  return h("span", { class: `badge ${tone}` }, picture, word);
}
