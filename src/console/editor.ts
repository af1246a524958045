// An entry point of its own: Yasqe is many times the size of the rest, and only viewers need it.
import Yasqe from "@zazuko/yasqe";
import type { Form } from "../model/plan.ts";
import { COMMON_PREFIXES } from "../sparql/prefixes.ts";

export interface Editor {
  text(): string;
  form(): Form;
  /** Lines and columns count from 1. */
  pointAt(line: number, column: number): void;
}

interface Options {
  text: string;
  prefixes: Record<string, string>;
  run(): void;
  changed(text: string): void;
  complete(typed: string, wantsClass: boolean): Promise<string[]>;
}

const QUERY_FORMS = ["select", "ask", "construct", "describe"] as const;

export function createEditor(parent: HTMLElement, { text, prefixes, run, changed, complete }: Options): Editor {
  // Yasqe's other completers call public services, and its own storage and share links would keep the user's text.
  Yasqe.registerAutocompleter(nameCompleter(complete), false);
  Yasqe.defaults.autocompleters = ["variables", "names"];
  const settings = {
    persistenceId: null,
    consumeShareLink: null,
    showQueryButton: false,
    resizeable: false,
    editorHeight: "auto",
    screenReaderLabel: "SPARQL",
    // Tab is left to the browser, so that the keyboard is never trapped here.
    extraKeys: { "Ctrl-Enter": run, "Cmd-Enter": run, Tab: false, "Shift-Tab": false },
  };
  const yasqe = new Yasqe(parent, settings);

  // The gateway declares these for a query, so the editor must not mark them as errors.
  const mode = yasqe.getDoc().getMode();
  const startState = mode.startState;
  mode.startState = () => ({ ...startState?.(), prefixes: { ...COMMON_PREFIXES, ...prefixes } });
  yasqe.setValue(text);
  yasqe.getDoc().clearHistory();
  yasqe.on("change", () => changed(yasqe.getValue()));
  // It measures its text, which it can do only once it is on the page.
  new ResizeObserver(() => yasqe.refresh()).observe(parent);

  return {
    text: () => yasqe.getValue(),
    form() {
      if (yasqe.getQueryMode() === "update") return "update";
      return QUERY_FORMS.find((form) => form === yasqe.getQueryType()?.toLowerCase()) ?? "select";
    },
    pointAt(line, column) {
      yasqe.focus();
      yasqe.getDoc().setCursor({ line: line - 1, ch: column - 1 });
    },
  };
}

function nameCompleter(complete: Options["complete"]): Parameters<typeof Yasqe.registerAutocompleter>[0] {
  return {
    name: "names",
    bulk: false,
    autoShow: true,
    // From two letters on, since `a` is a word of its own.
    isValidCompletionPosition: (yasqe) =>
      /^(?:<[^\s>=]{2,}|[a-z][\w-]+|[\w-]*:\S*)$/.test(textOf(yasqe.getCompleteToken())),
    get(yasqe, token) {
      if (!token) return [];
      const before = textOf(yasqe.getPreviousNonWsToken(yasqe.getDoc().getCursor().line, token));
      return complete(textOf(token), /^a$|type>?$|subClassOf|targetClass/.test(before));
    },
  };
}

/** Yasqe's types leave a token's members to CodeMirror's, which it does not bring. */
function textOf(token: object): string {
  return (token as { string: string }).string;
}
