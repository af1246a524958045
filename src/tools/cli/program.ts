import { readFileSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";
import { GRAPH_FORMATS, TABLE_FORMATS } from "../../results/common/formats.ts";

// Each command's module is imported when it runs, so that none pays for another's libraries.

const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));

export const program = new Command("laces-gateway")
  .description("A gateway between web apps and SPARQL services.")
  .version(version)
  .showHelpAfterError("Add --help to see how it is used.")
  .addHelpText("after", "\nExample:\n  laces-gateway demo\n\nExit codes: 0 done, 1 failed, 2 wrong usage.")
  .exitOverride();

function command(usage: string, description: string, ...examples: string[]): Command {
  const lines = examples.map((example) => `\n  laces-gateway ${example}`);
  return program
    .command(usage)
    .description(description)
    .addHelpText("after", `\nExample:${lines.join("")}`);
}

function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a number from 0 to 65535.");
}

function hostName(text: string): string {
  // To Node an empty host means every interface, and that should not follow from a variable that is not set.
  if (text.trim() !== "") return text;
  throw new InvalidArgumentError("Name an address, such as 127.0.0.1 or 0.0.0.0.");
}

const config = new Option("-c, --config <file>", "the project's config").default("gateway.yaml");
const dataset = new Option("-d, --dataset <name>", "the dataset, if there are several");
const spreadsheet = new Option("--spreadsheet", "CSV in which no cell is read as a formula").conflicts("format");
const host = new Option("--host <address>", "where to listen").default("127.0.0.1").argParser(hostName);
const port = (usual: number): Option =>
  new Option("-p, --port <number>", "the port; 0 takes a free one").default(usual).argParser(portNumber);

command("demo", "Run the gateway on sample data, with no account or set-up.", "demo --port 3000")
  .addOption(port(8787))
  .addOption(host)
  .action(async (options) => (await import("./commands/demo.ts")).demo(options));

command("init", "Start a project. Nothing is overwritten.", "init https://hub.laces.tech/acme/fleet/vehicles/sparql")
  .argument("[url]", "a Laces publication's URL or path (default: the sandbox's sample data)")
  .option("--dir <folder>", "where to write it", ".")
  .action(async (url, options) => (await import("./commands/init.ts")).init(url, options));

command(
  "generate",
  "Write query files for the live data: a tree, a search, and typed lists. Nothing is overwritten.",
  "generate",
  "generate --class https://example.org/def/Vehicle",
)
  .addOption(dataset)
  .option("--class <iri...>", "also write NAME/list and NAME/get for this class; may be repeated")
  .addOption(config)
  .action(async (options) => (await import("./commands/generate.ts")).generate(options));

command("check", "Validate the config and the queries, and list the routes.", "check --live")
  .option("--live", "also try each secret, upstream and graph")
  .addOption(config)
  .action(async (options) => (await import("./commands/check.ts")).check(options));

command("serve", "Run the gateway on Node.", "serve --watch", "serve --host 0.0.0.0 --port 8080")
  .addOption(port(8787))
  .addOption(host)
  .option("-w, --watch", "reload when the config, a query, an RDF file or .env changes")
  .addOption(config)
  .action(async (options) => (await import("./commands/serve.ts")).serve(options));

command("build", "Bundle the project for Cloudflare Workers and AWS Lambda.", "build --target workers")
  .addOption(new Option("-t, --target <platform>", "only this one").choices(["workers", "lambda"]))
  .option("-o, --out <folder>", "where the bundles go (default: build, beside the config)")
  .addOption(config)
  .action(async (options) => (await import("./commands/build.ts")).build(options));

command(
  "query",
  "Run one query or update.",
  "query signs/search text=stop",
  "query report.rq --format csv --out report.csv",
  'query "SELECT * { ?s ?p ?o } LIMIT 5"',
)
  .argument("<query>", "a stored query's name, a file, SPARQL text, or - for standard input")
  .argument("[name=value...]", "its parameters")
  .addOption(dataset)
  .addOption(
    new Option(
      "-f, --format <format>",
      "default: a table on a terminal, else by --out's extension, rows or jsonld",
    ).choices([...TABLE_FORMATS, ...GRAPH_FORMATS]),
  )
  .addOption(spreadsheet)
  .option("-o, --out <file>", "write the result to this file")
  .addOption(config)
  .action(async (source, values, options) => (await import("./commands/query.ts")).query(source, values, options));

command(
  "run",
  "Run all of a dataset's stored queries into files. Updates are left out.",
  "run -d signs -f csv",
  "run --out signs.xlsx",
)
  .argument("[name=value...]", "parameters, for the queries that take them")
  .addOption(dataset)
  .addOption(new Option("-f, --format <format>", "for SELECT and ASK (default: rows)").choices(TABLE_FORMATS))
  .addOption(
    new Option("--graph-format <format>", "for CONSTRUCT and DESCRIBE").choices(GRAPH_FORMATS).default("jsonld"),
  )
  .addOption(spreadsheet)
  .option("-o, --out <path>", "the folder for the files, or FILE.xlsx for one workbook", "results")
  .addOption(config)
  .action(async (values, options) => (await import("./commands/run.ts")).run(values, options));

command(
  "openapi",
  "Print the OpenAPI document. It needs no server, secret or network.",
  "openapi --caller web -o api.json",
)
  .option("--caller <name>", "only what this caller may use (default: everything)")
  .option("-o, --out <file>", "write the document to this file")
  .addOption(config)
  .action(async (options) => (await import("./commands/openapi.ts")).openapi(options));

command("versions", "List the versions of a dataset's publication.", "versions -d signs")
  .addOption(dataset)
  .addOption(config)
  .action(async (options) => (await import("./commands/versions.ts")).versions(options));

command(
  "diff",
  "Show how a query's result differs between two versions.",
  "diff signs/plates --from 1",
  "diff plates --from 1 --to 2 --out changes.xlsx",
)
  .argument("<query>", "a stored SELECT's name, a file, SPARQL text, or - for standard input")
  .argument("[name=value...]", "its parameters")
  .requiredOption("--from <label>", "the earlier version")
  .option("--to <label>", "the later version (default: the latest)")
  .addOption(dataset)
  .addOption(
    new Option("-f, --format <format>", "default: a table on a terminal, else by --out's extension, or rows").choices([
      "rows",
      "json",
      "csv",
      "xlsx",
    ]),
  )
  .addOption(spreadsheet)
  .option("-o, --out <file>", "write the changes to this file")
  .option("--exit-code", "exit with 1 if there are changes, and with 2 on any failure")
  .addOption(config)
  .action(async (source, values, options) => (await import("./commands/diff.ts")).diff(source, values, options));

command("publish", "Publish an RDF file as a new version.", "publish signs.ttl --label 2")
  .argument("<file>", "all the triples of the new version")
  .option("--label <label>", "its label, unless the hub picks labels")
  .addOption(dataset)
  .addOption(config)
  .action(async (file, options) => (await import("./commands/versions.ts")).publish(file, options));

command("sandbox", "Run a local stand-in for Laces, which verifies signatures.", "sandbox --save-secret .env")
  .argument("[sources...]", "RDF files, folders or PUBLICATION=FILE (default: sample data)")
  .addOption(port(8788))
  .addOption(host)
  .option("--repository <path>", "where files that name no repository go (default: sandbox/data)")
  .option("--save-secret <file>", "write the token's secret there; .env and .dev.vars get one line")
  .option("--secret-name <name>", "that line's variable (default: LACES_TOKEN)")
  .option("--public-key <file>", "accept this key, and make none")
  .option("--token-id <id>", "the token's id")
  .option("--public", "let anyone read")
  .addOption(new Option("--signed-url <form>", "accept only this form (default: both)").choices(["sent", "decoded"]))
  .option("--graph-base <url>", "what graph IRIs start with (default: its own URL)")
  .action(async (sources, options) => (await import("./commands/sandbox.ts")).sandbox({ sources, ...options }));

command("keygen", "Make an RSA key pair in the form that Laces uses.", "keygen --out laces-token.json")
  .addOption(new Option("--bits <number>", "the key's size").choices(["1024", "2048", "3072", "4096"]).default("2048"))
  .option("--token-id <id>", "the token's id, to put in the secret")
  .option("-o, --out <file>", "write the secret to this new file, and print only the public key")
  .action(async (options) => (await import("./commands/keys.ts")).keygen(options));

command("api-key", "Make a key for a caller, and its digest for the config.", "api-key").action(async () =>
  (await import("./commands/keys.ts")).apiKey(),
);

command("hook-secret", "Make a secret for a hook that takes Standard Webhooks.", "hook-secret").action(async () =>
  (await import("./commands/keys.ts")).hookSecret(),
);

command("sign", "Print the Authorization header that an upstream's token gives a URL.", "sign /api/v4/groups")
  .argument("<url>", "a URL on the upstream, or its path")
  .option("-u, --upstream <name>", "the upstream, if several fit")
  .addOption(config)
  .action(async (url, options) => (await import("./commands/sign.ts")).sign(url, options));
