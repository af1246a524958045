import { instantiate } from "laces-gateway:oxigraph";
import wasm from "oxigraph/web_bg.wasm";
import { inProcess } from "../../gateway/engine/in-process.ts";

// A Worker may not compile WebAssembly, so the runtime hands it over compiled.
export const engine = inProcess(() => instantiate(wasm as WebAssembly.Module));
