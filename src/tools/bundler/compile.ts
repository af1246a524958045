import { basename } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { utf8 } from "../../model/encoding.ts";
import type { Manifest } from "../../model/manifest.ts";
import { oxigraphGlue } from "../../runtimes/node/engine/glue.ts";
import { COLD_START } from "./cold-start.ts";
import { SOURCE, sourceFile } from "./source.ts";

export const TARGETS = ["workers", "lambda"] as const;
export type Target = (typeof TARGETS)[number];

export interface BundleFile {
  name: string;
  bytes: Uint8Array;
}

const MANIFEST: Record<Target, string> = { workers: "manifest.js", lambda: "manifest.mjs" };

const OPTIONS: Record<Target, BuildOptions> = {
  workers: {
    platform: "browser",
    conditions: ["workerd", "worker"],
    external: ["cloudflare:workers"],
    loader: { ".wasm": "copy" },
  },
  lambda: {
    platform: "node",
    // The AWS SDK's CommonJS build holds every command of each service, and cannot be pruned.
    mainFields: ["module", "main"],
    conditions: ["module"],
    outExtension: { ".js": ".mjs" },
    loader: { ".wasm": "file" },
    // CommonJS libraries require Node's own modules.
    banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
  },
};

/** The gateway's code, which is the same for all projects. Each `import()` becomes a file that loads at first use. */
export async function compile(target: Target, withEngine: boolean): Promise<BundleFile[]> {
  const { outputFiles = [] } = await build({
    ...OPTIONS[target],
    entryPoints: { index: sourceFile(`runtimes/${target}/entry`) },
    plugins: [projectModule(target, withEngine), oxigraphModule, ...(target === "lambda" ? COLD_START : [])],
    absWorkingDir: SOURCE,
    outdir: "bundle",
    write: false,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2023",
    logLevel: "silent",
  });
  return outputFiles.map(({ path, contents }) => ({ name: basename(path), bytes: contents }));
}

/** The one file of a bundle that holds the project. */
export function manifestFile(target: Target, manifest: Manifest): BundleFile {
  // V8 reads JSON faster than an object literal, and `__proto__` stays an ordinary name in it.
  const code = `export const manifest = JSON.parse(${JSON.stringify(JSON.stringify(manifest))});\n`;
  return { name: MANIFEST[target], bytes: utf8(code) };
}

export function needsEngine({ upstreams }: Manifest): boolean {
  return upstreams.some(({ kind }) => kind === "local");
}

// The modules that project.d.ts declares.

const oxigraphModule: Plugin = {
  name: "oxigraph",
  setup({ onResolve, onLoad }): void {
    onResolve({ filter: /^laces-gateway:oxigraph$/ }, () => ({ path: "oxigraph", namespace: "laces-gateway" }));
    onLoad({ filter: /^oxigraph$/, namespace: "laces-gateway" }, () => ({
      contents: `export function instantiate(module) {${oxigraphGlue()}}`,
    }));
  },
};

function projectModule(target: Target, withEngine: boolean): Plugin {
  const contents = `
    export { manifest } from "./${MANIFEST[target]}";
    export const engine = ${withEngine ? `() => import(${JSON.stringify(sourceFile(`runtimes/${target}/engine`))}).then(({ engine }) => engine)` : "undefined"};
  `;
  return {
    name: "project",
    setup({ onResolve, onLoad }): void {
      onResolve({ filter: /^laces-gateway:project$/ }, () => ({ path: "project", namespace: "laces-gateway" }));
      onResolve({ filter: /^\.\/manifest/, namespace: "laces-gateway" }, () => ({ external: true }));
      onLoad({ filter: /^project$/, namespace: "laces-gateway" }, () => ({ contents, resolveDir: SOURCE }));
    },
  };
}
