import { instantiate } from "laces-gateway:oxigraph";
import { readFileSync } from "node:fs";
import path from "oxigraph/web_bg.wasm";
import { inProcess } from "../../gateway/engine/in-process.ts";

// Oxigraph's Node build looks for its WebAssembly in node_modules, which a bundle does not have.
const compiled = new WebAssembly.Module(readFileSync(new URL(path as string, import.meta.url)));

export const engine = inProcess(() => instantiate(compiled));
