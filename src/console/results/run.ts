import type { Form } from "../../model/plan.ts";
import type { Call } from "../common/api.ts";
import type { Naming } from "../common/values.ts";

/** A query or update that the user asked for. */
export interface Run {
  /** As a frontend would make it, with its page and its order. */
  call: Call;
  form: Form;
  /** What a download is named after. */
  name: string;
  naming: Naming;
  /** Set if the gateway pages the result. */
  pageSize?: number;
  /** The columns on which the gateway sorts. */
  sortable?: string[];
  /** Whether its rows are objects, or a single one, which W3C JSON would not show. */
  nested?: boolean;
}
