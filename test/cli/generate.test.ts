import { namedNode } from "oxigraph";
import { afterAll } from "vitest";
import { startEngine } from "../support/engine.ts";
import { GRAPH, TURTLE, testGenerate } from "./generate.ts";

const engine = await startEngine();
afterAll(() => engine.stop());
engine.store.load(TURTLE, { format: "text/turtle", to_graph_name: namedNode(GRAPH) });

testGenerate(engine);
