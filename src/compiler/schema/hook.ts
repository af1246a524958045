import { z } from "zod";
import { JSON_POINTER } from "../../model/json-pointer.ts";
import { dictionary, matching, secretName, section, text } from "./parts.ts";
import { incomingHeader, webUrl } from "./web.ts";

const pointer = matching(
  JSON_POINTER,
  "Write a JSON pointer into the payload, as in /release/tag_name. In a name, ~0 is ~ and ~1 is /.",
);

const action = section({
  purge: text.optional().describe('Forget the answers of a dataset, or of a whole "UPSTREAM:".'),
  warm: text.optional().describe("Put the answer of a stored query, DATASET/QUERY, in the cache."),
  run: text.optional().describe("Run a stored update, DATASET/QUERY."),
  notify: section({
    url: webUrl.describe("Where it is POSTed. No redirect is followed."),
    secret: secretName.describe("The name of the secret that signs it. Never its value."),
  })
    .optional()
    .describe("Send a signed Standard Webhook."),
  with: dictionary(text, pointer).optional().describe("For each parameter, a JSON pointer into the payload."),
});

export const actions = z.array(action).min(1, "List at least one action.");

export const hookSettings = section({
  verify: section({
    scheme: z.enum(["standard-webhooks", "svix", "github", "token"]).describe("How the sender proves who it is."),
    secret: secretName.describe("The name of the secret that is shared with the sender. Never its value."),
    idHeader: incomingHeader.optional().describe("For the scheme token: the header that a delivery's repeats share."),
  }).describe("How deliveries are verified."),
  actions: actions.describe("What a delivery does, in this order."),
});

export type HookSettings = z.output<typeof hookSettings>;
export type ActionSettings = z.output<typeof action>;
