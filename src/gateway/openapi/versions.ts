import type { Dataset, Role } from "../../model/manifest.ts";
import { atLeast } from "../../model/roles.ts";
import { FORMATS, GRAPH_FORMATS } from "../../results/common/formats.ts";
import { BOOLEAN, content, inPath, inQuery, json, listOf, type Node, object, oneOf, TEXT } from "./parts.ts";
import { FAILURES, problems } from "./problems.ts";

const PUBLISHED = { ...TEXT, format: "date-time" };
const VERSION = object({ label: TEXT, published: PUBLISHED, latest: BOOLEAN });
const PENDING = object({ published: PUBLISHED, latest: BOOLEAN, pending: { const: true } }, { label: TEXT });

const LIST: Node = {
  operationId: "listVersions",
  tags: ["Discovery"],
  summary: "List the publication's versions, newest first",
  responses: {
    200: json("The versions.", object({ versions: listOf(VERSION) })),
    304: { description: "The ETag still holds." },
    ...problems(FAILURES),
  },
};

const PUBLISH: Node = {
  operationId: "publishVersion",
  tags: ["Graphs"],
  summary: "Publish the triples in the body as a new version",
  parameters: [inQuery("label", "The version's label. Leave it out where the hub picks labels.")],
  requestBody: { required: true, content: content({}, ...GRAPH_FORMATS.map((format) => FORMATS[format].mediaType)) },
  responses: {
    201: json("It is published.", VERSION),
    202: json("The hub is still loading it.", PENDING),
    ...problems([...FAILURES, 409]),
  },
};

/** Absent if none of the caller's datasets has versions. */
export function versionsPath(datasets: { dataset: Dataset; role: Role }[]): Node | undefined {
  const versioned = datasets.filter(({ dataset }) => dataset.versions);
  if (versioned.length === 0) return undefined;
  return {
    parameters: [inPath("dataset", "The dataset's name.", oneOf(...versioned.map(({ dataset }) => dataset.name)))],
    get: LIST,
    post: versioned.some(({ role }) => atLeast(role, "publisher")) ? PUBLISH : undefined,
  };
}
