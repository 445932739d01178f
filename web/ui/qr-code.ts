import { encode } from "uqr";
import { svg } from "./dom.ts";

/** The blank margin that the standard asks for, in modules. */
const QUIET_ZONE = 4;

export function qrCode(text: string, label: string): SVGElement {
  const { data, size } = encode(text, { ecc: "M", border: QUIET_ZONE });
  const squares = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")));
  return svg(
    "svg",
    { class: "qr-code", viewBox: `0 0 ${size} ${size}`, role: "img", "aria-label": label },
    svg("path", { d: squares.join("") }),
  );
}
