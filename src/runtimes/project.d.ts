/** The user's project. `laces-gateway build` writes this module into each bundle. */
declare module "laces-gateway:project" {
  export const manifest: import("../model/manifest.ts").Manifest;
  /** Only if an upstream is `local`, so that no other bundle holds Oxigraph. */
  export const engine: import("../model/platform.ts").Platform["engine"];
}

/** Oxigraph's bindings, which `laces-gateway build` wraps so that each call gives a new instance. */
declare module "laces-gateway:oxigraph" {
  export function instantiate(module: WebAssembly.Module): import("../model/engine.ts").Oxigraph;
}

/** What this is depends on the bundle: see each runtime's engine.ts. */
declare module "*.wasm" {
  const wasm: unknown;
  export default wasm;
}
