/** The recursive step of jsonld.js's expansion. It calls itself through this object. */
declare module "jsonld/lib/expand.js" {
  const expansion: {
    expand(step: { options: { afterElement?(item: unknown): Promise<void> | undefined } }): Promise<unknown>;
  };
  export default expansion;
}
