import { consoleResponse } from "./console-page.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import type { Reply, Visit } from "../http/context.ts";

export async function consoleFile({ context, request }: Visit): Promise<Reply> {
  const name = context.req.param("name") ?? "";
  const response = await consoleResponse(name, request);
  if (!response) throw new Problem("not-found", `The console has no file "${excerpt(name)}".`);
  return { status: response.status, headers: Object.fromEntries(response.headers), body: response.body };
}
