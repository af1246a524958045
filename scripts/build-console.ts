// Bundles src/console into one module of texts, which every runtime can serve without a file system.
import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rename, writeFile } from "node:fs/promises";
import { basename, extname } from "node:path";
import { build } from "esbuild";

const APP = "src/console";
const OUTPUT = "dist/console/assets.js";
const YASQE = "node_modules/@zazuko/yasqe";

/** Yasqe writes this into its hints, and the content security policy refuses it. */
const INLINE_STYLE = " style='text-decoration:underline'";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
};

function asset(file: string, text: string): [name: string, asset: object] {
  const etag = `"${createHash("sha256").update(text).digest("base64url").slice(0, 22)}"`;
  return [file === "index.html" ? "" : file, { contentType: `${TYPES[extname(file)]}; charset=utf-8`, etag, text }];
}

/** The notices of Yasqe and of each package that its source map shows to be inside it. */
async function licences(): Promise<string> {
  const { sources } = JSON.parse(await readFile(`${YASQE}/build/yasqe.esm.js.map`, "utf8")) as { sources: string[] };
  const packages = new Set(sources.flatMap((source) => /node_modules\/([^/]+)/.exec(source)?.[1] ?? []));
  const notices = await Promise.all([...packages].sort().map(async (name) => `${name}\n\n${await licenceOf(name)}`));

  // Yasqe's package names its licence and authors, but holds no licence file.
  const { author, contributors } = JSON.parse(await readFile(`${YASQE}/package.json`, "utf8"));
  const holders = [author, ...contributors.map(({ name }: { name: string }) => name)].join(", ");
  const mit = (await readFile("LICENSE", "utf8")).replace(/^Copyright.*$/m, `Copyright (c) ${holders}`);
  const preface = "The console's SPARQL editor is Yasqe. These are its licence and those of the packages inside it.";
  return [preface, `@zazuko/yasqe\n\n${mit}`, ...notices].join(`\n\n${"-".repeat(80)}\n`);
}

async function licenceOf(name: string): Promise<string> {
  const file = (await readdir(`node_modules/${name}`)).find((candidate) => /^licen[sc]e$/i.test(candidate));
  if (!file) throw new Error(`${name} has no licence file`);
  return readFile(`node_modules/${name}/${file}`, "utf8");
}

const { outputFiles } = await build({
  entryPoints: ["app.ts", "app.css", "editor.ts", "editor.css"].map((file) => `${APP}/${file}`),
  external: ["./editor.js"],
  outdir: "console",
  write: false,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2023",
});

const assets = [
  ...outputFiles.map(({ path, text }) => asset(basename(path), text.replace(INLINE_STYLE, ""))),
  asset("index.html", await readFile(`${APP}/index.html`, "utf8")),
  asset("icon.svg", await readFile(`${APP}/icon.svg`, "utf8")),
  asset("licences.txt", await licences()),
];

// Renamed into place, so that a gateway that is running never loads half of it.
await mkdir("dist/console", { recursive: true });
await writeFile(`${OUTPUT}.new`, `export const assets = new Map(${JSON.stringify(assets)});\n`);
await rename(`${OUTPUT}.new`, OUTPUT);
