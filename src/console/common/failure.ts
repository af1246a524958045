import { messageOf } from "../../model/problem.ts";
import { Refusal } from "./api.ts";
import { element } from "./dom.ts";

export function failure(error: unknown): HTMLElement {
  const { status = "", code = "error" } = error instanceof Refusal ? error.problem : {};
  const title = element("strong", {}, `${status} ${code}`.trim());
  return element("div", { className: "failure", role: "alert" }, title, element("p", {}, messageOf(error)));
}
