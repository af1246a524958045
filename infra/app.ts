import { App } from "aws-cdk-lib";
import { GatewayStack } from "./stack.ts";

// Settings are in cdk.json, and `cdk deploy -c name=staging` overrides one.
const app = new App();
const name: string = app.node.getContext("name");

new GatewayStack(app, name, {
  bundle: app.node.getContext("bundle"),
  secretsPrefix: app.node.tryGetContext("secretsPrefix") ?? `${name}/`,
  // From the command line it comes as text.
  streaming: String(app.node.tryGetContext("streaming")) !== "false",
});
