/**
 * What the bundles get for `node:http`. Importing that module reads every export, and one of them loads Node's
 * WebSocket client, which is about a tenth of an import. A name that is missing here fails the build.
 */
const http: typeof import("node:http") = process.getBuiltinModule("node:http");

export const { Agent, request, STATUS_CODES } = http;

export default http;
