import { seeded } from "../support/random.ts";

const NODES = [":a", ":b", ":c", ":d"];
const VARIABLES = ["?s", "?o", "?y"];

export const PREFIX = "PREFIX : <http://e/>";

/** Two graphs that share nodes, so that a join across them shows. */
export const LISTED = {
  "http://e/one": ":a :p :b ; :q :c ; :r 2 . :b :p :c ; a :T . :c :r 1 . :one :q :a .",
  "http://e/two": ":c :p :d ; a :T . :d :r 3 ; :q :a . :a :q :d . :two :q :b .",
};

/** Joins the listed graphs at every node, by every property and in both directions, so that any step into it shows. */
export const UNLISTED = {
  "http://e/UNLISTED": [...NODES, ":one", ":two", ":MARKER"]
    .map(
      (node) => `${node} :p :MARKER ; :q :MARKER ; :r "MARKER" ; :MARKER :a ; a :T . :MARKER :p ${node} ; :q ${node} .`,
    )
    .join("\n"),
};

/** A term of the unlisted graph, or of the graphs that Virtuoso keeps for itself. */
export const MARKER = /MARKER|openlinksw|virtrdf|localhost|www\.w3\.org\/(ns\/|2002\/07\/owl|2000\/01\/rdf-schema)/;

/** Writes valid SPARQL in which `GRAPH ?g` meets everything else. `output` is the graph that updates write to. */
export function randomSparql(seed) {
  const { pick, chance, below, weighted } = seeded(seed);
  /** Half of the seeds keep the inside of GRAPH simple, and vary what is done with its variable. */
  const keepsSimple = chance(0.5);
  let made = 0;
  const fresh = () => `?v${made++}`;
  const variable = () => pick(VARIABLES);
  const graphVariable = () => (chance(0.75) ? "?g" : "?h");
  const node = () =>
    weighted([
      [16, variable],
      [3, () => pick(NODES)],
      [keepsSimple ? 0.3 : 0.7, graphVariable],
      [0.5, () => "[]"],
    ]);
  const property = () => pick([":p", ":q"]);
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make).join(" ");

  const path = () =>
    weighted([
      [2, () => `${property()}${pick(["+", "*", "?"])}`],
      [1, () => `(${property()}|^${property()})${pick(["+", "*", ""])}`],
      [2, () => `${property()}/${pick([":p", ":r", "^:q"])}`],
      [1, () => `${property()}|:r`],
      [1, () => `^${property()}`],
      [1, () => `!${property()}`],
    ]);

  function triple() {
    const subject = node();
    let object = node();
    while (object === subject) object = node();
    return weighted([
      [8, () => `${subject} ${pick([":p", ":q", ":r"])} ${object} .`],
      [4, () => `${subject} ?p ${object} .`],
      [1, () => `${subject} a :T .`],
      // Virtuoso refuses a repeating path that has no bound end.
      [1, () => `${pick(NODES)} ${path()} ${object} .`],
      [1, () => `${subject} ${path()} ${object} .`],
    ]);
  }

  function aboutGraph() {
    const other = pick([":one", ":two", "<http://e/UNLISTED>", "?h", variable()]);
    const tests = ["% = $", "% != $", "sameTerm(%, $)", "% IN (:one, :two)", "% NOT IN ($)", "% IN ($, :two)"];
    return pick([...tests, "BOUND(%)", "!BOUND(%)", "STR(%) != STR($)"])
      .replace("%", graphVariable())
      .replace("$", other);
  }

  const condition = (depth) =>
    weighted([
      [2, () => `${variable()} ${pick(["=", "!="])} ${pick([...NODES, "?y"])}`],
      [keepsSimple ? 5 : 1, aboutGraph],
      [1, () => `${pick(["", "!"])}${pick(["BOUND", "isIRI"])}(${variable()})`],
      [0.5, () => `ABS(${variable()}) * 2 > 0`],
      [depth > 0 ? 1 : 0, () => `${pick(["", "!", "NOT "])}EXISTS ${group(depth - 1)}`],
      [depth > 0 ? 0.7 : 0, () => `${condition(depth - 1)} ${pick(["&&", "||"])} ${condition(depth)}`],
    ]);

  function select(depth) {
    const where = group(depth);
    const [key, other] = [pick([...VARIABLES, "?g"]), variable()];
    const aggregate = () => `(${pick(["MAX(STR(%))", "MIN(STR(%))", "COUNT(%)"]).replace("%", other)} AS ${fresh()})`;
    return weighted([
      [4, () => `SELECT ${pick(["", "DISTINCT "])}* ${where}`],
      [4, () => `SELECT ${pick(["", "DISTINCT "])}${[...new Set([key, other, "?o"])].join(" ")} ${where}`],
      [2, () => `SELECT ${key} ${aggregate()} ${where} GROUP BY ${key}`],
      [1, () => `SELECT ${aggregate()} ${where}`],
      [0.5, () => `SELECT * ${where} ORDER BY DESC(${other}) LIMIT 5`],
    ]);
  }

  const graph = (depth) =>
    `GRAPH ${chance(0.9) ? graphVariable() : pick([":one", ":two"])} ${keepsSimple ? simpleGroup(1) : group(depth)}`;

  function simpleGroup(depth) {
    const rest = weighted([
      [4, () => ""],
      [3, triple],
      [2, () => `FILTER (${condition(0)})`],
      [0.7, bind],
      [0.7, values],
      [2 * depth, () => `OPTIONAL ${simpleGroup(0)}`],
      [depth, () => `${simpleGroup(0)} UNION ${simpleGroup(0)}`],
      [1.5 * depth, () => `${pick(["MINUS", "FILTER EXISTS", "FILTER NOT EXISTS"])} ${simpleGroup(0)}`],
    ]);
    return chance(0.9) ? `{ ${triple()} ${rest} }` : `{ ${rest} ${triple()} }`;
  }

  const bind = () => `BIND (${pick([variable(), graphVariable(), "STR(?g)", ":a"])} AS ${fresh()})`;
  const values = () =>
    chance(0.4)
      ? `VALUES ${variable()} { :a :c }`
      : `VALUES ${graphVariable()} { ${pick([":one", "<http://e/UNLISTED>"])} ${pick([":two", "UNDEF", ""])} }`;

  function element(depth) {
    const nested = depth > 0 ? 1 : 0;
    return weighted([
      [5, triple],
      [1.5, () => `FILTER (${condition(depth)})`],
      [0.5, bind],
      [0.7, values],
      [keepsSimple ? 5 * (1 - nested) : 0, () => graph(0)],
      [4 * nested, () => graph(depth - 1)],
      [2 * nested, () => `{ ${select(depth - 1)} }`],
      [2 * nested, () => `OPTIONAL ${group(depth - 1)}`],
      [1.5 * nested, () => `MINUS ${group(depth - 1)}`],
      [1.5 * nested, () => `FILTER ${pick(["NOT ", "NOT ", ""])}EXISTS ${group(depth - 1)}`],
      [0.5 * nested, () => `${pick(["MINUS", "FILTER NOT EXISTS"])} { ${triple()} { ${select(0)} } }`],
      [1 * nested, () => `${group(depth - 1)} UNION ${group(depth - 1)}`],
      [0.4 * nested, () => group(depth - 1)],
      [0.2 * nested, () => `BIND (EXISTS ${group(depth - 1)} AS ${fresh()})`],
    ]);
  }

  function group(depth) {
    const first = weighted([
      [6, triple],
      [keepsSimple ? 6 : depth > 0 ? 1.5 : 0, () => graph(depth - 1)],
      [depth > 0 ? 0.7 : 0, () => `{ ${select(depth - 1)} }`],
      [0.3, () => element(depth)],
    ]);
    return `{ ${first} ${chance(depth > 0 ? 0.75 : 0.25) ? some(depth > 1 ? 2 : 1, () => element(depth)) : ""} }`;
  }

  /** Joins inside a block, and little else. */
  function joins() {
    const step = () => `${pick([...VARIABLES, ":a"])} ${pick([":p", ":q", "?p"])} ${pick([...VARIABLES, "[]"])} .`;
    const rest = () => pick([step, step, () => `OPTIONAL { ${some(2, step)} }`, () => `FILTER (${condition(0)})`])();
    const block = (name) => `GRAPH ${name} { ${step()} ${some(3, rest)} }`;
    const after = pick([() => "", rest, () => block("?h"), () => `OPTIONAL { ${block("?h")} }`]);
    return `{ ${block("?g")} ${after()} }`;
  }

  function where() {
    if (chance(0.2)) return joins();
    const depth = pick([1, 1, 2, 2, 3]);
    const pattern = chance(0.6)
      ? `{ ${graph(depth)} ${chance(keepsSimple ? 0.9 : 0.4) ? element(depth) : ""} }`
      : group(depth + 1);
    return /GRAPH \?|GROUP/.test(pattern) && pattern.length < 400 ? pattern : where();
  }

  const TEMPLATE = ":out :s ?s ; :o ?o ; :y ?y ; :p ?p ; :g ?g , ?h";
  const dataset = (keyword) => (chance(0.85) ? "" : pick([`${keyword} :one`, `${keyword} NAMED :two`]));
  return {
    query: () =>
      weighted([
        [12, () => `SELECT ${pick(["", "", "DISTINCT "])}* ${dataset("FROM")} ${where()}`],
        [2, () => `SELECT * ${where()} ${pick(["ORDER BY ?o", "ORDER BY ?o LIMIT 50", "LIMIT 50 OFFSET 1"])}`],
        [2, () => `SELECT ?g (MAX(STR(?o)) AS ?most) (COUNT(*) AS ?count) ${where()} GROUP BY ?g`],
        [2, () => `CONSTRUCT { ${TEMPLATE} } ${dataset("FROM")} ${where()}`],
        [0.7, () => `SELECT ${pick(["", "DISTINCT "])}* ${where()} ${values()}`],
        [0.5, () => `SELECT ?g ?s ?o ${where()} GROUP BY ?g ?s ?o HAVING (${condition(0)})`],
        [1, () => `ASK ${where()}`],
        [0.5, () => `DESCRIBE ?s ?o ${where()}`],
      ]),
    update: (output) => `INSERT { GRAPH <${output}> { ${TEMPLATE} } } ${dataset("USING")} WHERE ${where()}`,
  };
}
