import type { Form } from "../model/plan.ts";
import type { Call } from "./api.ts";

/** A query or update that the user asked for. */
export interface Run {
  call: Call;
  form: Form;
  /** What a download is named after. */
  name: string;
  /** Set if the gateway pages the result. */
  pageSize?: number;
}
