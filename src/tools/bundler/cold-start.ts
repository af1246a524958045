// What makes a Lambda bundle start sooner.
import { readFile } from "node:fs/promises";
import { isAbsolute, join, relative } from "node:path";
import type { Plugin } from "esbuild";
import { SOURCE, sourceFile } from "./source.ts";

const AWS_SDK = /@(?:aws-sdk|smithy)[\\/]/;

/** Only where routes make their answers. All other code has the real `Response`. */
const plainResponse: Plugin = {
  name: "plain-response",
  setup({ onLoad }): void {
    onLoad({ filter: /lifecycle\.[jt]s$/ }, async ({ path }) => {
      if (path !== sourceFile("gateway/http/lifecycle")) return undefined;
      const from = JSON.stringify(sourceFile("runtimes/lambda/plain-http"));
      const contents = `import { PlainResponse as Response } from ${from};${await readFile(path, "utf8")}`;
      return { contents, loader: "default" };
    });
  },
};

/**
 * esbuild makes a chunk for each set of `import()` targets that share some code, which would spread a start over sixty
 * files. Here each target first imports what has loaded before it anyway. All then share all of that, as one chunk.
 */
const fewChunks: Plugin = {
  name: "few-chunks",
  setup({ onResolve, onLoad }): void {
    onResolve({ filter: /./ }, ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import") return undefined;
      const target = path.startsWith(".") ? join(resolveDir, path) : path;
      const earlier = loadedBefore(target);
      if (!earlier) return undefined;
      const contents = `import ${JSON.stringify(earlier)}; export * from ${JSON.stringify(path)};`;
      // A chunk's hash covers this name, which must not depend on where the package lies.
      const name = isAbsolute(target) ? relative(SOURCE, target) : target;
      return { path: name, namespace: "lazy", pluginData: { contents, resolveDir } };
    });
    onLoad({ filter: /./, namespace: "lazy" }, ({ pluginData }) => pluginData);
  },
};

/** The SDK's own lazy parts, such as its ways to sign in, follow the client that most projects load first. */
function loadedBefore(target: string): string | undefined {
  if (target.startsWith(SOURCE)) return sourceFile("runtimes/lambda/entry");
  return AWS_SDK.test(target) ? sourceFile("runtimes/aws/secrets") : undefined;
}

export const COLD_START = [plainResponse, fewChunks];
