import { z } from "zod";
import { ROLES } from "../../model/roles.ts";
import { dictionary, list, matching, scopeName, section, text } from "./parts.ts";
import { rateLimit } from "./units.ts";
import { incomingHeader, origin, secureUrl } from "./web.ts";

// Asymmetric only: with a symmetric one, the published key would let anyone sign (RFC 8725 §2.1).
const ALGORITHMS = "RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519".split(" ");

const digest = matching(
  /^sha256:[0-9A-Fa-f]{64}$/,
  'Write the digest of the key ("sha256:" and 64 hex digits), never the key. `laces-gateway api-key` makes both.',
).transform((written) => written.slice("sha256:".length).toLowerCase());

const claim = z.union([z.string(), z.int(), z.boolean()], {
  error: "Write one value: text, true, false or a whole number. Put a long number in quotes.",
});

const jwt = section({
  issuer: text.describe("The token's `iss`, letter for letter."),
  audience: list(text)
    .refine((names) => names.length > 0, "Name at least one audience.")
    .describe("The token's `aud` must hold one of these."),
  audienceClaim: text.optional().describe("The claim to hold against `audience` in place of `aud`, such as client_id."),
  jwksUrl: secureUrl("Use https: whoever can change these keys gets in.").describe(
    "Where the issuer publishes its keys.",
  ),
  algorithms: list(z.enum(ALGORITHMS))
    .refine((names) => names.length > 0, "Name at least one algorithm.")
    .default(ALGORITHMS)
    .describe("The signature algorithms that are accepted. Default: all asymmetric ones."),
  claims: dictionary(text, claim)
    .transform((map) => Object.fromEntries(map))
    .prefault({})
    .describe(
      "Claims that must equal these values, or be lists that hold them. A key that starts with / is a JSON pointer.",
    ),
  scopes: list(scopeName).optional().describe("Scopes that the token must all have, in `scope` or `scp`."),
  header: incomingHeader
    .optional()
    .describe("A further header that may hold the token, such as Cf-Access-Jwt-Assertion."),
});

export const callerSettings = section({
  anonymous: z.boolean().default(false).describe("Whether this caller is everyone. At most one is."),
  apiKeys: list(digest).default([]).describe("Digests of the caller's keys, from `laces-gateway api-key`."),
  jwt: jwt.optional().describe("The tokens that identify this caller."),
  origins: list(origin).default([]).describe('The web origins that may call from a browser, or "*".'),
  rateLimit: rateLimit.optional().describe("How many requests in what period, such as 600/1m."),
  grants: dictionary(text, z.enum(ROLES))
    .prefault({})
    .describe('A role for each dataset, "UPSTREAM:PATH" or "UPSTREAM:". Nothing else is allowed.'),
});

export type CallerSettings = z.output<typeof callerSettings>;
