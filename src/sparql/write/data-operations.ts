import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import { Problem } from "../../model/problem.ts";

// Writes triples as update operations that are each small enough for a store's parser.

/** Three terms as SPARQL spells them. */
export type Triple = [subject: string, predicate: string, object: string];

/** Virtuoso's parser gives up on about 5,000 triples in a DATA block, and on about 1,500 in a template. */
const TRIPLES_PER_OPERATION = 1_000;

/** It always matches. OPTIONAL fixes the order of a join, which Virtuoso would plan before the data is there. */
const NODE = "OPTIONAL { ?id t:is ?node }";

/** Takes triples one by one, and keeps only those with blank nodes until the end. */
export class DataOperations {
  readonly #verb: "INSERT" | "DELETE";
  readonly #graph: string | undefined;
  readonly #memory: Lease;
  readonly #ground: Triple[] = [];
  readonly #withBlanks: Triple[] = [];
  #groundWeight = 0;

  /** `graph` is absent for the default graph. */
  constructor(verb: "INSERT" | "DELETE", graph: string | undefined, memory: Lease) {
    this.#verb = verb;
    this.#graph = graph;
    this.#memory = memory;
  }

  /** Gives an operation, if this triple fills one. */
  add(triple: Triple): string | undefined {
    const isGround = !triple.some(isBlank);
    if (!isGround && this.#verb === "DELETE") {
      throw new Problem("bad-request", "A blank node matches nothing in the store. Delete it with a SPARQL update.");
    }
    const weight = triple.reduce((sum, term) => sum + weightOfText(term), 2 * OBJECT);
    this.#memory.add(weight);
    if (!isGround) return void this.#withBlanks.push(triple);
    this.#groundWeight += weight;
    return this.#ground.push(triple) === TRIPLES_PER_OPERATION ? this.#takeGround() : undefined;
  }

  /** The operations that are left. The prologue is empty or ends in a space, and must start the request. */
  end(): { prologue: string; operations: Iterable<string> } {
    // Stand-ins must be found again, and a store whose default graph is a union may not show what was written to it.
    const standInGraph = this.#withBlanks.length > TRIPLES_PER_OPERATION ? this.#graph : undefined;
    // A namespace of its own keeps a request apart from those that run beside it.
    const prologue = standInGraph === undefined ? "" : `PREFIX t: <urn:uuid:${crypto.randomUUID()}#> `;
    return { prologue, operations: this.#rest(standInGraph) };
  }

  *#rest(standInGraph: string | undefined): Iterable<string> {
    if (this.#ground.length > 0) yield this.#takeGround();
    if (standInGraph !== undefined) yield* standInOperations(this.#withBlanks, standInGraph);
    else if (this.#withBlanks.length > 0) {
      // A label holds for one operation, and Virtuoso takes none in INSERT DATA. An empty pattern has one solution.
      yield `INSERT ${block(spell(this.#withBlanks), this.#graph)} ${where("", this.#graph)}`;
    }
  }

  #takeGround(): string {
    this.#memory.add(-this.#groundWeight);
    this.#groundWeight = 0;
    return dataOperation(this.#verb, this.#ground.splice(0), this.#graph);
  }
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
function* standInOperations(triples: Triple[], graph: string): Iterable<string> {
  const modify = (deleted: string, inserted: string, pattern: string): string => {
    const clause = (verb: string, template: string): string => template && `${verb} ${block(template, graph)} `;
    return clause("DELETE", deleted) + clause("INSERT", inserted) + where(pattern, graph);
  };
  const swap = (step: string, template: string): string => {
    const [start, triple] = [`?id ${step} ?standIn`, "?standIn ?p ?other"];
    return modify(`${start} . ${triple}`, template, `${start} ${NODE} OPTIONAL { ${triple} }`);
  };
  const made = new Set<string>();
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
    for (const part of batchesOf([...data, ...notes.values()])) yield dataOperation("INSERT", part, graph);
    yield modify("", "?id t:is []", isNew);
    yield swap(steps.object, "?other ?p ?node");
    yield swap(steps.subject, "?node ?p ?other");
    cleanUp.push(modify(`${isNew} . ?id t:is ?node`, "", `${isNew} ${NODE}`));
  }
  yield* cleanUp;
}

function dataOperation(verb: "INSERT" | "DELETE", triples: Triple[], graph: string | undefined): string {
  return `${verb} DATA ${block(spell(triples), graph)}`;
}

function batchesOf(triples: Triple[]): Triple[][] {
  const size = TRIPLES_PER_OPERATION;
  return Array.from({ length: Math.ceil(triples.length / size) }, (_, at) => triples.slice(at * size, (at + 1) * size));
}

function isBlank(term: string): boolean {
  return term.startsWith("_:");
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
