import { button, element, fill, form } from "./common/dom.ts";
import { failure } from "./common/failure.ts";

/** Asks for a key or token and hands it to `use`, which throws if it is refused. The empty one is anonymous. */
export function credentialForm(use: (credential: string) => Promise<void>): HTMLElement {
  const label = "API key or token";
  const input = element("input", { type: "password", ariaLabel: label, placeholder: label, autocomplete: "off" });
  input.required = true;
  const signIn = form("row", () => change(input.value.trim()), input, element("button", {}, "Sign in"));
  const signOut = button("Sign out", () => change(""));
  const root = element("div", {}, signIn);

  async function change(credential: string): Promise<void> {
    try {
      if (/[^ -~]/.test(credential)) throw new Error("A key or token is plain ASCII. Paste it again.");
      await use(credential);
      input.value = "";
      fill(root, credential ? signOut : signIn);
    } catch (error) {
      // Signing out must not depend on the gateway.
      if (!credential) return location.reload();
      fill(root, signIn, failure(error));
    }
    root.querySelector<HTMLElement>("input, button")?.focus();
  }

  return root;
}
