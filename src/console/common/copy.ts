import { button, element, fill, note } from "./dom.ts";

/** A button that copies a text, and shows it in `remarks`. */
export function copyButton(label: string, text: () => string, remarks: HTMLElement): HTMLElement {
  return button(label, async () => {
    const shown = element("pre", { tabIndex: 0 }, text());
    try {
      await navigator.clipboard.writeText(text());
      fill(remarks, note("Copied."), shown);
    } catch {
      // Pages on plain HTTP have no clipboard, unless they are on loopback.
      fill(remarks, note("Select this and copy it."), shown);
    }
  });
}
