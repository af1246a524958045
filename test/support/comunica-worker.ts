// Comunica's command listens on every interface, so its request handler is mounted on a server of our own.
import { createServer } from "node:http";
import { parentPort, workerData } from "node:worker_threads";
import { HttpServiceSparqlEndpoint } from "@comunica/actor-init-query";
import { QueryEngine } from "@comunica/query-sparql-file";
import { DataFactory, Parser, Store } from "n3";

const store = new Store();
for (const [iri, turtle] of Object.entries(workerData)) {
  for (const { subject, predicate, object } of new Parser({ baseIRI: iri }).parse(turtle)) {
    store.addQuad(subject, predicate, object, DataFactory.namedNode(iri));
  }
}

const engine = new QueryEngine();
const endpoint = new HttpServiceSparqlEndpoint({ engine, context: { sources: [store], destination: store } });
const variants = Object.entries(await engine.getResultMediaTypes()).map(([type, quality]) => ({ type, quality }));
const silence = { write: () => true };

const server = createServer((request, response) =>
  endpoint.handleRequest(engine, variants, silence, silence, request, response),
);
server.listen(0, "127.0.0.1", () => parentPort.postMessage(`http://127.0.0.1:${server.address().port}/sparql`));
