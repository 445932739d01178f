import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { buildPage } from "../../infra/page.ts";
import { answerPage } from "../../shared/backend/views/page/answer.ts";
import { PAGE_PATHS } from "../../shared/backend/wiring.ts";

const files = buildPage();
const settings = { TOKEN_CLIENT_ID: "client", SIGN_IN_URL: "https://sign-in.example" };
const get = (rawPath, headers = {}, served = files) => answerPage(settings, served, { rawPath, headers });

describe("the page's files", () => {
  it.each(PAGE_PATHS)("answers %s under the strict policy", (path) => {
    const { statusCode, headers, body } = get(path);
    expect([statusCode, body.length > 0]).toEqual([200, true]);
    expect(headers).toMatchObject({ "x-content-type-options": "nosniff", "referrer-policy": "no-referrer" });
    const policy = headers["content-security-policy"];
    expect(policy).not.toMatch(/unsafe|\*|data:/);
    expect(policy.split("; ")).toEqual(
      expect.arrayContaining([
        "default-src 'none'",
        "script-src 'self'",
        "connect-src 'self' https://sign-in.example",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
      ]),
    );
  });

  it("lets a browser keep a file until a release changes it", () => {
    const { etag, "cache-control": caching } = get("/app.js").headers;
    expect(caching).toBe("no-cache");
    const again = get("/app.js", { "if-none-match": `W/${etag}` });
    expect([again.statusCode, again.body]).toEqual([304, undefined]);
    expect(get("/app.js", { "if-none-match": etag }, { "/app.js": { type: "text/javascript", text: "1" } }).body).toBe(
      "1",
    );
  });

  it("lets only the patient's page upload", () => {
    const policyOf = (rawPath) =>
      answerPage({ UPLOAD_ORIGIN: "https://uploads.example" }, files, { rawPath }).headers["content-security-policy"];
    for (const path of ["/me", "/me-worker.js"]) expect(policyOf(path)).toContain("'self' https://uploads.example;");
    expect(policyOf("/")).not.toContain("uploads.example");
  });

  it("gives the patient a first load of under 100 KB, uncompressed", () => {
    const paths = ["/icon.svg", ...PAGE_PATHS.filter((path) => path.startsWith("/me"))];
    expect(Buffer.byteLength(paths.map((path) => get(path).body).join(""))).toBeLessThan(100_000);
  });

  it("takes only types from outside web/, whose sources the installed package lacks", () => {
    const web = join(import.meta.dirname, "../../web");
    const outside = readdirSync(web, { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .flatMap((name) =>
        [...readFileSync(join(web, name), "utf8").matchAll(/^(?:import|export) (type )?[^;]*?from "(\.[^"]+)"/gm)]
          .filter(([, , path]) => !join(web, name, "..", path).startsWith(web))
          .map(([, typeOnly, path]) => ({ path, typeOnly: Boolean(typeOnly) })),
      );
    expect(outside.length).toBeGreaterThan(0);
    expect(outside.filter(({ typeOnly }) => !typeOnly)).toEqual([]);
  });
});
