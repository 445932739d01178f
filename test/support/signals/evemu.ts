import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dataPath } from "../data.ts";

const [SLOT, X, Y, TRACKING_ID] = [0x2f, 0x35, 0x36, 0x39];
const [END_OF_FRAME, END_OF_CONTACT] = [0, 2];

/** The kernel's multi-touch protocols: B keeps a slot for each contact, and A lists every contact in every frame. */
function readEvents(text) {
  const rows = [...text.matchAll(/^E: (\S+) (\w+) (\w+) +(-?\d+)/gm)].map(([, time, type, code, value]) => ({
    time: Number(time),
    type: Number.parseInt(type, 16),
    code: Number.parseInt(code, 16),
    value: Number(value),
  }));
  const listsContacts = rows.some(({ type, code }) => type === 0 && code === END_OF_CONTACT);
  const events = [];
  const slots = [];
  let slot = 0;
  for (const { time, type, code, value } of rows) {
    slots[slot] ??= {};
    if (type === 3 && code === SLOT) slot = value;
    else if (type === 3 && code === TRACKING_ID) slots[slot].touching = value >= 0;
    else if (type === 3 && (code === X || code === Y)) {
      slots[slot][code === X ? "x" : "y"] = value;
      slots[slot].changed = true;
      if (listsContacts) slots[slot].touching = true;
    } else if (type === 0 && code === END_OF_CONTACT) slot++;
    else if (type === 0 && code === END_OF_FRAME) {
      slots.forEach((state, contact) => {
        const { x, y, touching, wasTouching, changed } = state;
        const phase = touching ? (wasTouching ? changed && "move" : "down") : wasTouching && "up";
        if (phase && x !== undefined && y !== undefined)
          events.push({ time: time - rows[0].time, contact, phase, x, y });
        Object.assign(state, { wasTouching: touching, changed: false, touching: touching && !listsContacts });
      });
      if (listsContacts) slot = 0;
    }
  }
  return events;
}

/** Real finger gestures. Few files give the screen's size, so `touchOn(widthMm)` takes one. Units are taken as square. */
export function loadGestures() {
  const read = (file) => readFileSync(dataPath("touch", "evemu", file), "utf8");
  return readdirSync(dataPath("touch", "evemu"))
    .filter((file) => /\.(events|evemu)$/.test(file))
    .map((file) => {
      const description = `${file.split(".")[0]}.desc`;
      const device = read(existsSync(dataPath("touch", "evemu", description)) ? description : file);
      const widthUnits = Number(device.match(/^A: 35 0 (\d+)/m)[1]);
      const events = readEvents(read(file));
      return {
        name: file.replace(/\.\w+$/, ""),
        // The files without a gesture in their name are long mixtures of drags.
        kind: /tap|touch-release/.test(file) ? "tap" : "drag",
        span: { start: 0, end: events.at(-1).time + 2 },
        touchOn: (widthMm) => ({ unit: "px", pixelsPerInch: (25.4 * widthUnits) / widthMm, events }),
      };
    });
}
