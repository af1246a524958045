import { writeFile } from "node:fs/promises";
import { jsonSchemaText } from "../src/compiler/schema/json-schema.ts";

await writeFile(new URL("../gateway.schema.json", import.meta.url), jsonSchemaText());
