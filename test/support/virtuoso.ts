import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { startServer } from "./server.ts";

const run = promisify(execFile);

/** The servers to try: those that `TEST_VIRTUOSOS` lists as a PATH would, or else the one on the PATH. */
export const VIRTUOSOS = (process.env.TEST_VIRTUOSOS || "virtuoso-t").split(delimiter).map((program) => {
  const { stdout, stderr } = spawnSync(program, ["-?"]);
  return { program, version: /Version (\d+\.\d+\.\d+)/.exec(`${stdout}${stderr}`)?.[1] ?? program };
});

/** For each program, the bytes of an empty database. To open one takes a fraction of the time that making one does. */
const emptyDatabases = new Map();

/**
 * A real Virtuoso on loopback, with an empty database in a temporary folder.
 * `graphs` maps IRIs to Turtle. Its endpoint, `url`, lets anyone read and change every graph, as the credential of a
 * gateway would. `select` and `update` go straight to it.
 */
export async function startVirtuoso({ graphs = {}, maxRows = 100_000, program = VIRTUOSOS[0].program } = {}) {
  const folder = await mkdtemp(join(tmpdir(), "virtuoso-"));
  const [sqlAddress, httpAddress] = await freeAddresses(2);
  await writeFile(join(folder, "virtuoso.ini"), settings({ sqlAddress, httpAddress, maxRows }));
  const database = join(folder, "virtuoso.db");
  const empty = emptyDatabases.get(program);
  if (empty) await writeFile(database, empty);
  const server = spawn(program, ["+foreground", "+configfile", "virtuoso.ini"], { cwd: folder });
  const closed = new Promise((resolve) => server.on("close", resolve));
  const url = `http://${httpAddress}/sparql`;

  async function stop() {
    server.kill("SIGKILL");
    await closed;
    await rm(folder, { recursive: true, force: true });
  }

  async function sql(statement) {
    const { stdout, stderr } = await run("isql-vt", [sqlAddress, "dba", "dba", `exec=${statement}`]);
    if (`${stdout}${stderr}`.includes("*** Error")) throw new Error(`${stdout}${stderr}`);
  }

  async function post(fields) {
    const headers = { accept: "application/sparql-results+json" };
    const response = await fetch(url, { method: "POST", headers, body: new URLSearchParams(fields) });
    if (!response.ok) throw new Error(await response.text());
    return response.text();
  }

  try {
    await online(server);
    if (!empty) {
      await sql("checkpoint;");
      emptyDatabases.set(program, await readFile(database));
    }
    await sql(`GRANT SPARQL_UPDATE TO "SPARQL"; DB.DBA.RDF_DEFAULT_USER_PERMS_SET('nobody', 7);`);
    for (const [iri, turtle] of Object.entries(graphs)) {
      await writeFile(join(folder, "graph.ttl"), turtle);
      await sql(`DB.DBA.TTLP(file_to_string_output('graph.ttl'), '${iri}', '${iri}');`);
    }
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    url,
    stop,
    sql,
    select: async (query) => JSON.parse(await post({ query })).results.bindings,
    update: (update) => post({ update }),
  };
}

/** Virtuoso cannot be told to pick its own ports. */
async function freeAddresses(count) {
  const servers = await Promise.all(Array.from({ length: count }, () => startServer()));
  await Promise.all(servers.map((server) => server.stop()));
  return servers.map(({ url }) => new URL(url).host);
}

async function online(server) {
  await once(server, "spawn").catch(() => {
    throw new Error("virtuoso-t is not on the PATH. Install Debian's virtuoso-opensource-7-bin.");
  });
  let log = "";
  await new Promise((resolve, reject) => {
    server.on("exit", () => reject(new Error(`Virtuoso did not start:\n${log}`)));
    server.stdout.resume();
    server.stderr.on("data", (chunk) => {
      log += chunk;
      if (/\d Server online at/.test(log)) resolve();
    });
  });
}

const settings = ({ sqlAddress, httpAddress, maxRows }) => `
[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase

[TempDatabase]
DatabaseFile = temporary.db
TransactionFile = temporary.trx

[Parameters]
ServerPort = ${sqlAddress}
DisableUnixSocket = 1
DirsAllowed = .
NumberOfBuffers = 10000

[HTTPServer]
ServerPort = ${httpAddress}
ServerThreads = 10
MaxKeepAlives = 10
KeepAliveTimeout = 600

[SPARQL]
ResultSetMaxRows = ${maxRows}
`;
