/** Set by hand: many times the longest reading with its symptoms, and too little for a waveform. */
export const MOST_READING_BYTES = 2 ** 15;

/** Set by hand: they are judged one after another, and must end well within a request's time. */
export const MOST_IMPORTED_AT_ONCE = 25;
