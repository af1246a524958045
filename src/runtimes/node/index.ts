export { loadManifest } from "../../compiler/load.ts";
export { nodePlatform } from "./platform.ts";
