import { readFile } from "node:fs/promises";

const PACKAGE = new URL("../../../", import.meta.url);

/** The package's own deployment files, which deploy its example, and how each is made to fit a user's project. */
const FILES: Record<string, (text: string, name: string) => string> = {
  "wrangler.toml": wranglerToml,
  "infra/cdk.json": retarget,
  "infra/package.json": infraPackage,
  "infra/tsconfig.json": (text) => text,
  "infra/app.ts": (text) => text,
  "infra/stack.ts": (text) => text,
};

/** The files that deploy a project, by their paths from its gateway.yaml. */
export async function deploymentFiles(projectName: string): Promise<Record<string, string>> {
  const name = deploymentName(projectName);
  const files: Record<string, string> = {};
  for (const [path, adapt] of Object.entries(FILES)) {
    const text = await readFile(new URL(path, PACKAGE), "utf8");
    files[path] = adapt(text.replaceAll("\r\n", "\n"), name);
  }
  return files;
}

/** Valid for both a Worker and a CloudFormation stack. */
function deploymentName(projectName: string): string {
  const words =
    projectName
      .slice(0, 50)
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return (/^[a-z]/.test(words[0] ?? "") ? words : ["gateway", ...words]).join("-");
}

function retarget(text: string, name: string): string {
  return text.replace('"laces-gateway"', `"${name}"`).replace("example/build/", "build/");
}

/** Bindings that depend on the user's config and account stay as examples, in comments. */
function wranglerToml(text: string, name: string): string {
  return retarget(text, name)
    .split("\n\n")
    .filter((section) => !section.startsWith("[build]"))
    .map((section) => (/\[\[(?:secrets_store_secrets|ratelimits)]]/.test(section) ? commentOut(section) : section))
    .join("\n\n");
}

function commentOut(section: string): string {
  return section.replace(/^(?=[^#\n])/gm, "# ");
}

/** The stack's tests need this package's sources, so they stay behind. */
function infraPackage(text: string, name: string): string {
  const original = JSON.parse(text) as { scripts: Record<string, string> };
  const scripts = { ...original.scripts, test: undefined };
  return `${JSON.stringify({ ...original, name: `${name}-infra`, scripts }, null, 2)}\n`;
}
