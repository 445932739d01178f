/** The npm package, which stands in for the global. */
export { Buffer } from "buffer";
