// Schemas for URLs, origins and headers.

import type { z } from "zod";
import { isIri } from "../../sparql/terms.ts";
import { dictionary, matching, text } from "./parts.ts";

const CREDENTIAL = /authorization|cookie|api[-_]?key|subscription[-_]key|token$|secret|passw(?:or)?d/i;
const TRANSPORT = /^(?:host|connection|content-length|transfer-encoding|keep-alive|upgrade|expect)$/i;
const HAS_A_JOB = /^(?:authorization|x-api-key|x-gitlab-token|cookie|host|origin)$/i;
const USE_AUTH = "The config holds no credentials: put it in a secret, and name that under `auth`.";

export function isLoopback({ hostname }: URL): boolean {
  return /^(?:localhost|\[::1\]|127(?:\.\d+){3})$/.test(hostname);
}

export const webUrl = text
  .refine((url) => /^https?:\/\/\S+$/i.test(url) && URL.canParse(url), {
    error: "Write a whole URL, as in https://example.org/path.",
    abort: true,
  })
  .transform((url) => new URL(url))
  .refine((url) => !holdsCredential(url), { error: `This URL holds a credential. ${USE_AUTH}`, abort: true })
  .refine((url) => !url.href.includes("#"), { error: "Leave out the # and what follows it.", abort: true });

function holdsCredential({ username, password, searchParams }: URL): boolean {
  return username !== "" || password !== "" || [...searchParams.keys()].some((key) => CREDENTIAL.test(key));
}

/** A URL that others are compared with, or appended to. */
export const urlPrefix = webUrl
  .refine((url) => !url.href.includes("?"), "Leave out the ? and what follows it.")
  .transform((url) => url.href);

/** With a `#`, it names a service that is built into a store, and stands for that IRI alone. */
export const service = text.transform((written, context) => {
  const [url, name] = written.split(/#(.*)/s);
  const checked = urlPrefix.safeParse(name && isIri(written) ? url : written);
  for (const { message } of checked.error?.issues ?? []) context.addIssue({ code: "custom", message, input: written });
  return name ? written : (checked.data ?? written);
});

// Apps in a web view have origins such as capacitor://localhost, which `URL` does not know as origins.
export const origin = matching(
  /^(?:\*|[A-Za-z][A-Za-z0-9+.-]*:\/\/[^\s/\\?#@*]+\/?)$/,
  'Write an origin, which has no path or wildcard, as in https://app.example.org. Or allow all with "*".',
)
  .refine((written) => written === "*" || URL.canParse(written), "This host or port is not valid.")
  .transform((written) => {
    if (written === "*") return written;
    const { protocol, host } = new URL(written);
    return `${protocol}//${host}`;
  });

// RFC 9110 §5.1 and §5.5.
const anyHeaderName = matching(/^[A-Za-z0-9!#$%&'*+.^_`|~-]+$/, "This is not a header's name.");
const headerName = anyHeaderName
  .refine((name) => !CREDENTIAL.test(name), `This header carries a credential. ${USE_AUTH}`)
  .refine((name) => !TRANSPORT.test(name), "The HTTP client sets this header itself. Remove it.");
export const headerValue = matching(/^[ -~]+$/, "Write one line of ASCII text, in quotes if it reads as a number.");

/** The name of a header to read, in lower case. */
export const incomingHeader = anyHeaderName
  .refine((name) => !HAS_A_JOB.test(name), "This header has a meaning of its own. Name another, or leave this key out.")
  .transform((name) => name.toLowerCase());

/** A URL to which a secret goes, or from which keys come. */
export const secureUrl = (advice: string): z.ZodType<string> =>
  webUrl.refine((url) => url.protocol === "https:" || isLoopback(url), advice).transform((url) => url.href);

export const headers = dictionary(headerName, headerValue)
  .transform((map) => Object.fromEntries([...map].map(([name, value]) => [name.toLowerCase(), value])))
  .prefault({});
