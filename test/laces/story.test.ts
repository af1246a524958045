import { test } from "vitest";
import { RUNTIMES } from "../support/gateway.ts";
import { tellStory } from "./story.ts";

const signs = (names) =>
  Object.entries(names)
    .map(([code, name]) => `<urn:${code}> <urn:name> "${name}" .`)
    .join("\n");

test.each(RUNTIMES)("on %s, a new version is listed and compared, and its watch acts once", (runtime) =>
  tellStory(runtime, {
    first: signs({ a1: "Stop", b6: "Yield", c2: "No entry" }),
    second: signs({ a1: "Stop", b6: "Give way", d1: "Roundabout" }),
    query: "#+ key: [id]\nSELECT ?id ?name { ?id <urn:name> ?name }",
    changes: {
      added: [{ id: "urn:d1", name: "Roundabout" }],
      removed: [{ id: "urn:c2", name: "No entry" }],
      changed: [{ before: { id: "urn:b6", name: "Yield" }, after: { id: "urn:b6", name: "Give way" } }],
    },
  }),
);
