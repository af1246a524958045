import { EnvHttpProxyAgent } from "undici";
import { Unsent } from "../../model/platform.ts";
import type { ClientSettings, HttpClient } from "./client.ts";
import { clientOf } from "./undici-client.ts";

/** Follows `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`, which Node itself does only in its own clients. */
export function proxyClient(env: NodeJS.ProcessEnv, settings: ClientSettings): HttpClient {
  const agent = new EnvHttpProxyAgent({
    ...settings,
    httpProxy: proxyUrl(env, "HTTP_PROXY"),
    httpsProxy: proxyUrl(env, "HTTPS_PROXY"),
    noProxy: variable(env, "NO_PROXY"),
    // Most proxies open a tunnel to port 443 alone, so plain http is handed to them as it is.
    proxyTunnel: false,
  });
  return clientOf(agent);
}

/** The lower-case spelling comes first, as in Node and curl. */
function variable(env: NodeJS.ProcessEnv, name: string): string {
  return (env[name.toLowerCase()] || env[name] || "").trim();
}

function proxyUrl(env: NodeJS.ProcessEnv, name: string): string {
  const url = variable(env, name);
  // The value is left out of the message, since it may hold a password.
  if (url !== "" && !URL.parse(url)?.host) throw new Unsent(`${name} is not a URL like http://proxy.example.org:3128`);
  return url;
}
