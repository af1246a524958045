import { existsSync } from "node:fs";
import { basename } from "node:path";
import { parseDotEnv } from "../../../files/dot-env.ts";
import { readTextFile } from "../../../files/text-file.ts";
import { OWNER_ONLY, replaceFile } from "./files.ts";

interface SecretFile {
  /** Empty if there is none yet. */
  secret: string;
  save(secret: string): Promise<void>;
}

const VARIABLES_FILE = /^\.env|\.env$|^\.dev\.vars/;

export function secretLine(name: string, secret: string): string {
  return `${name}='${secret}'`;
}

/** Where a secret is kept: in the variable `name` of a file such as `.env`, or else as the whole file. */
export async function secretFile(path: string, name: string): Promise<SecretFile> {
  const text = existsSync(path) ? await readTextFile(path) : "";
  if (!VARIABLES_FILE.test(basename(path))) {
    return { secret: text.trim(), save: (secret) => replaceFile(path, `${secret}\n`, OWNER_ONLY) };
  }
  return {
    secret: parseDotEnv(text)[name]?.trim() ?? "",
    save: (secret) => replaceFile(path, withLine(text, name, secretLine(name, secret)), OWNER_ONLY),
  };
}

function withLine(text: string, name: string, line: string): string {
  const assignment = new RegExp(`^[ \\t]*(?:export[ \\t]+)?${name}[ \\t]*=.*$`, "gm");
  const replaced = text.replace(assignment, () => line);
  if (replaced !== text) return replaced;
  return `${text}${text === "" || text.endsWith("\n") ? "" : "\n"}${line}\n`;
}
