import type { Auth } from "../../model/manifest.ts";
import type { Report } from "../faults/report.ts";
import type { AuthSettings } from "../schema/upstream.ts";

/** The keys that only some schemes take. */
const OWN_KEYS: { keys: (keyof AuthSettings)[]; schemes: Auth["scheme"][]; owner: string }[] = [
  {
    keys: ["hash", "signedUrl", "tokenId"],
    schemes: ["laces-token", "laces-app-token"],
    owner: "schemes that sign for Laces",
  },
  { keys: ["tokenUrl", "scope", "audience", "clientAuth"], schemes: ["oauth2"], owner: "oauth2" },
  { keys: ["region", "service"], schemes: ["aws-sigv4"], owner: "aws-sigv4" },
];

export function buildAuth(settings: AuthSettings, report: Report): Auth {
  const { scheme } = settings;
  for (const { keys, owner } of OWN_KEYS.filter(({ schemes }) => !schemes.includes(scheme))) {
    for (const key of keys)
      if (key in settings) report.at(key).fault(`This is for ${owner}, not for ${scheme}.`, "key");
  }
  const required = (key: "secret" | "tokenUrl" | "region"): string =>
    settings[key] ?? report.fault(`The scheme ${scheme} needs "${key}".`, "key") ?? "";

  if (scheme === "aws-sigv4") return { service: "neptune-db", ...settings, scheme, region: required("region") };
  const secret = required("secret");
  if (scheme === "oauth2") {
    return { ...settings, scheme, secret, tokenUrl: required("tokenUrl"), scope: settings.scope?.join(" ") };
  }
  return { hash: scheme === "laces-app-token" ? "sha1" : "sha256", signedUrl: "sent", ...settings, scheme, secret };
}
