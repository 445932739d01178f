/** Builds `steadybeat-core` from `shared/index.ts`, and hands it to `npm pack` with the flags that were given. */
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";

const HERE = import.meta.dirname;
const ROOT = join(HERE, "../..");
const project = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

const STAND_INS = join(HERE, "browser/builtins.ts");

/** The readers use Node's own fast decoders. A browser gets stand-ins, and any other use of Node fails the build. */
const BROWSER: BuildOptions = {
  platform: "browser",
  inject: [join(HERE, "browser/globals.ts")],
  alias: { "node:buffer": STAND_INS, "node:events": STAND_INS, "node:zlib": join(HERE, "browser/zlib.ts") },
};

/** Gives the project's dependencies that the file imports. */
function bundleLibrary(outfile: string, options: BuildOptions): string[] {
  const { metafile } = buildSync({
    ...options,
    absWorkingDir: ROOT,
    entryPoints: ["shared/index.ts"],
    outfile,
    bundle: true,
    format: "esm",
    target: "es2022",
    external: Object.keys(project.dependencies),
    metafile: true,
    logLevel: "error",
  });
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  return Object.keys(project.dependencies).filter((name) => imported.some((path) => `${path}/`.startsWith(`${name}/`)));
}

function buildPackage(directory: string): void {
  const needed = [
    ...bundleLibrary(join(directory, "index.js"), { platform: "node" }),
    ...bundleLibrary(join(directory, "browser.js"), BROWSER),
  ];
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", HERE, "--outDir", join(directory, "types")], { stdio: ["ignore", 2, 2] });
  copyFileSync(join(HERE, "README.md"), join(directory, "README.md"));
  const licences = [".", "node_modules/buffer", "node_modules/base64-js", "node_modules/ieee754", "node_modules/pako"];
  const [own, ...bundled] = licences.map((folder) => readFileSync(join(ROOT, folder, "LICENSE"), "utf8"));
  writeFileSync(join(directory, "LICENSE"), own);
  writeFileSync(join(directory, "browser.js.LICENSE.txt"), bundled.join("\n\n"));
  const types = "./types/index.d.ts";
  const manifest = {
    name: "steadybeat-core",
    version: project.version,
    description: "Reads and judges home blood-pressure and chest recordings, and replays Steadybeat's alert rules",
    license: project.license,
    type: "module",
    engines: project.engines,
    main: "./index.js",
    types,
    exports: { ".": { types, node: "./index.js", default: "./browser.js" }, "./package.json": "./package.json" },
    dependencies: Object.fromEntries(needed.map((name) => [name, project.dependencies[name]])),
  };
  writeFileSync(join(directory, "package.json"), `${JSON.stringify(manifest, undefined, 2)}\n`);
}

const { npm_execpath: npm, INIT_CWD: cwd } = process.env;
if (!npm) throw new Error("Run this as `npm run pack:core`");
const directory = mkdtempSync(join(tmpdir(), "steadybeat-core-"));
try {
  buildPackage(directory);
  const packing = [npm, "pack", directory, ...process.argv.slice(2)];
  process.exitCode = spawnSync(process.execPath, packing, { cwd, stdio: "inherit" }).status ?? 1;
} finally {
  rmSync(directory, { recursive: true });
}
