import { Problem } from "../../model/problem.ts";

// Writes triples as update operations that are each small enough for a store's parser.

/** Three terms as SPARQL spells them. */
export type Triple = [subject: string, predicate: string, object: string];

/** The parts of an update. The prologue is empty or ends in a space, and must start the request. */
export interface Change {
  prologue: string;
  operations: string[];
}

/** Virtuoso's parser gives up on about 5,000 triples in a DATA block, and on about 1,500 in a template. */
const TRIPLES_PER_OPERATION = 1_000;

/** It always matches. OPTIONAL fixes the order of a join, which Virtuoso would plan before the data is there. */
const NODE = "OPTIONAL { ?id t:is ?node }";

/** `graph` is absent for the default graph. */
export function deleteTriples(triples: Triple[], graph: string | undefined): Change {
  if (triples.some(hasBlank)) {
    throw new Problem("bad-request", "A blank node matches nothing in the store. Delete it with a SPARQL update.");
  }
  return { prologue: "", operations: dataOperations("DELETE", triples, graph) };
}

export function insertTriples(triples: Triple[], graph: string | undefined): Change {
  const withBlanks = triples.filter(hasBlank);
  const ground = triples.filter((triple) => !hasBlank(triple));
  const operations = dataOperations("INSERT", ground, graph);
  // Stand-ins must be found again, and a store whose default graph is a union may not show what was written to it.
  if (graph !== undefined && withBlanks.length > TRIPLES_PER_OPERATION) {
    // A namespace of its own keeps a request apart from those that run beside it.
    const prologue = `PREFIX t: <urn:uuid:${crypto.randomUUID()}#> `;
    return { prologue, operations: operations.concat(standInOperations(withBlanks, graph)) };
  }
  if (withBlanks.length > 0) {
    // A label holds for one operation, and Virtuoso takes none in INSERT DATA. An empty pattern has one solution.
    operations.push(`INSERT ${block(spell(withBlanks), graph)} ${where("", graph)}`);
  }
  return { prologue: "", operations };
}

/**
 * Inserts any number of triples with blank nodes, however they are joined. Each batch goes in as plain data, with IRIs
 * standing in for the blank nodes. The store then makes the nodes, and swaps them for their stand-ins. For `_:b1`:
 *
 *     t:b1 t:new0 t:b1 ; t:is [] .               batch 0 makes the node
 *     t:b1 t:object0 t:ob1 .   t:ob1 <p> <s> .   becomes <s> <p> _:b1
 *     t:b1 t:subject0 t:sb1 .  t:sb1 <p> <o> .   becomes _:b1 <p> <o>
 *
 * A template for each set of joined triples would be simpler. But one set can be too large, and Virtuoso's time grows
 * with the square of all the templates in a request.
 */
function standInOperations(triples: Triple[], graph: string): string[] {
  const modify = (deleted: string, inserted: string, pattern: string): string => {
    const clause = (verb: string, template: string): string => template && `${verb} ${block(template, graph)} `;
    return clause("DELETE", deleted) + clause("INSERT", inserted) + where(pattern, graph);
  };
  const swap = (step: string, template: string): string => {
    const [start, triple] = [`?id ${step} ?standIn`, "?standIn ?p ?other"];
    return modify(`${start} . ${triple}`, template, `${start} ${NODE} OPTIONAL { ${triple} }`);
  };
  const made = new Set<string>();
  const operations: string[] = [];
  const cleanUp: string[] = [];

  for (const [number, batch] of batchesOf(triples).entries()) {
    const steps = { new: `t:new${number}`, object: `t:object${number}`, subject: `t:subject${number}` };
    const notes = new Map<string, Triple>();
    const standIn = (term: string, role: "subject" | "object"): string => {
      if (!isBlank(term)) return term;
      const [id, name] = [`t:${term.slice(2)}`, `t:${role[0]}${term.slice(2)}`];
      if (!made.has(id)) notes.set(id, [id, steps.new, id]);
      made.add(id);
      notes.set(name, [id, steps[role], name]);
      return name;
    };
    // A stand-in always comes first, since Virtuoso would scan the graph to find an object.
    const data = batch.map(([subject, predicate, object]): Triple => {
      const start = standIn(subject, "subject");
      return isBlank(object) ? [standIn(object, "object"), predicate, start] : [start, predicate, object];
    });
    const isNew = `?id ${steps.new} ?mark`;
    operations.push(
      ...dataOperations("INSERT", [...data, ...notes.values()], graph),
      modify("", "?id t:is []", isNew),
      swap(steps.object, "?other ?p ?node"),
      swap(steps.subject, "?node ?p ?other"),
    );
    cleanUp.push(modify(`${isNew} . ?id t:is ?node`, "", `${isNew} ${NODE}`));
  }
  return operations.concat(cleanUp);
}

function dataOperations(verb: "INSERT" | "DELETE", triples: Triple[], graph: string | undefined): string[] {
  return batchesOf(triples).map((batch) => `${verb} DATA ${block(spell(batch), graph)}`);
}

function batchesOf(triples: Triple[]): Triple[][] {
  const size = TRIPLES_PER_OPERATION;
  return Array.from({ length: Math.ceil(triples.length / size) }, (_, at) => triples.slice(at * size, (at + 1) * size));
}

function isBlank(term: string): boolean {
  return term.startsWith("_:");
}

function hasBlank(triple: Triple): boolean {
  return triple.some(isBlank);
}

function spell(triples: Triple[]): string {
  return triples.map((triple) => triple.join(" ")).join(" . ");
}

function block(triples: string, graph: string | undefined): string {
  return graph === undefined ? `{ ${triples} }` : `{ GRAPH <${graph}> { ${triples} } }`;
}

function where(pattern: string, graph: string | undefined): string {
  return `${graph === undefined ? "" : `USING <${graph}> `}WHERE { ${pattern && `${pattern} `}}`;
}
