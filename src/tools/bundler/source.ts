import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const HERE = fileURLToPath(import.meta.url);

/** The folder of the gateway's own code. */
export const SOURCE = join(dirname(HERE), "../..");

/** TypeScript in a checkout, JavaScript once installed. */
export function sourceFile(module: string): string {
  return join(SOURCE, module + extname(HERE));
}
