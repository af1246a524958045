// The direction of imports, which `npm run lint` holds with dependency-cruiser. Type imports and `import()` count.

/** The folders of `src/`. Each imports only from itself and from those before it, so no two import each other. */
const FOLDERS = [
  "model",
  "memory",
  ...["sparql", "sparql/read", "sparql/guard", "sparql/write"],
  ...["results/common", "results/bytes", "results/table", "results/graph", "results", "results/changes"],
  ...["telemetry", "resilience", "engine", "upstream", "cache", "versions", "callers", "planning"].map(inGateway),
  ...["execution", "hooks", "watches", "openapi", "http", "routes"].map(inGateway),
  "gateway",
  "",
  "files",
  ...["compiler/faults", "compiler/schema", "compiler/queries", "compiler/config", "compiler"],
  ...["runtimes", "runtimes/http", "runtimes/aws", "runtimes/aws/dynamo"],
  ...["runtimes/node/engine", "runtimes/node", "runtimes/workers", "runtimes/lambda"],
  ...[
    "tools/bundler",
    "tools/sandbox",
    "tools/cli/helpers",
    "tools/cli/live",
    "tools/cli/generate",
    "tools/cli/commands",
    "tools/cli",
  ],
  "cli",
  ...["console/common", "console/results", "console/browse", "console"],
];

function inGateway(folder) {
  return `gateway/${folder}`;
}

const filesIn = (folder) => `^src/${folder && `${folder}/`}[^/]+$`;

export default {
  forbidden: [
    ...FOLDERS.map((folder, index) => ({
      name: "imports-go-one-way",
      severity: "error",
      from: { path: filesIn(folder) },
      to: { path: "^src/", pathNot: FOLDERS.slice(0, index + 1).map(filesIn) },
    })),
    {
      name: "a-new-folder-takes-its-place-in-the-list",
      severity: "error",
      from: { path: "^src/", pathNot: FOLDERS.map(filesIn) },
      to: {},
    },
    {
      name: "no-request-loads-the-compiler",
      severity: "error",
      // The one exception exports `loadManifest`, for a program to call before it serves.
      from: { path: "^src/(runtimes|console)/", pathNot: "^src/runtimes/node/index\\.ts$" },
      to: { path: "^src/(compiler/|tools/|runtimes/node/index\\.ts$)" },
    },
  ],
  options: { tsPreCompilationDeps: true, includeOnly: "^src/" },
};
