import { existsSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";

/** The test for one entry of `ignore`. It takes the path of a file or folder from the queries' folder, in NFC. */
export function ignoring(written: string, folder: string): (path: string) => boolean {
  const entry = written.normalize();
  const plain = entry.replaceAll("\\", "/").replace(/^\.?\/+|\/+$/g, "");
  const isSame = (path: string): boolean => path.trim() === entry || path === plain;
  // As a glob, the name of the file `count[1].rq` would take in `count1.rq` too.
  if (plain === "" || existsSync(join(folder, plain))) return isSame;
  const matches = picomatch(plain.replace(/[()|]/g, "\\$&"), { dot: true, nonegate: true, noextglob: true });
  return (path) => isSame(path) || matches(path);
}
