import { securedHub } from "../../../compiler/config/upstreams.ts";
import { unknown } from "../../../compiler/faults/advice.ts";
import { loadManifest } from "../../../compiler/load.ts";
import { refreshingCredential, type Signer, signs } from "../../../gateway/upstream/credential.ts";
import { nodePlatform } from "../../../runtimes/node/platform.ts";
import { print, UsageError } from "../helpers/terminal.ts";

export async function sign(url: string, options: { config: string; upstream?: string }): Promise<void> {
  if (!url.startsWith("/") && !/^https?:\/\//i.test(url)) {
    throw new UsageError("Give a whole URL, or a path that starts with /.");
  }
  const { upstreams } = await loadManifest(options.config);
  const { url: base, auth } = chooseSigner(upstreams.filter(signs), url, options.upstream);
  const secret = refreshingCredential(auth, nodePlatform(options));
  const credential = await secret.get().catch((problem) => {
    throw new Error(`Cannot use the ${problem.extras.reason}.`);
  });
  const { headers } = await credential.prove({ method: "GET", url: new URL(url, base).href, headers: {} });
  print(headers.authorization ?? "");
}

function chooseSigner(signers: Signer[], url: string, name: string | undefined): Signer {
  if (signers.length === 0) throw new Error("No upstream in the config has the scheme laces-token or laces-app-token.");
  const named = signers.filter((signer) => name === undefined || signer.name === name);
  if (name !== undefined && named.length === 0) {
    throw new UsageError(unknown("upstream that signs and is called", name, namesOf(signers)));
  }
  // A signature lasts for ever, so none is made for a URL whose host has no business with it.
  const [first, ...others] = named.filter((signer) => isOn(signer, url));
  if (!first) throw new UsageError(`That URL is not on ${named.map((signer) => signer.url).join(" or ")}.`);
  if (others.length > 0)
    throw new UsageError(`Choose with --upstream from: ${namesOf([first, ...others]).join(", ")}.`);
  return first;
}

function isOn(signer: Signer, url: string): boolean {
  const originOf = (link: string): string => securedHub(new URL(link, signer.url)).origin;
  return URL.canParse(url, signer.url) && originOf(url) === originOf(signer.url);
}

function namesOf(signers: Signer[]): string[] {
  return signers.map(({ name }) => name);
}
