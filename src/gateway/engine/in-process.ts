import type { Engine, Oxigraph } from "../../model/engine.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { Crash, Database } from "./database.ts";

/** For a runtime without threads. A query cannot be stopped, but one that crashes is followed by a new instance. */
export function inProcess(instantiate: () => Oxigraph): Engine {
  return (files) => {
    let database: Database | undefined;
    return {
      query(text, options): string {
        try {
          if (!database) {
            database = new Database(instantiate());
            for (const file of files) database.loadFile(file);
          }
          return database.query(text, options);
        } catch (error) {
          if (error instanceof Problem) throw error;
          database = undefined;
          throw new Crash(messageOf(error));
        }
      },
    };
  };
}
