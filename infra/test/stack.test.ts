import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { Match, Template } from "aws-cdk-lib/assertions";

const INFRA = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "laces-gateway-"));
after(() => rmSync(scratch, { recursive: true }));

const SIGNED = `
upstreams:
  hub: { kind: laces, url: "https://hub.example.org", timeout: 45s, auth: { scheme: laces-token, secret: LACES_TOKEN } }
datasets:
  signs: { upstream: hub, publication: acme/roads/signs }
callers:
  website: { anonymous: true, grants: { signs: guest } }
hooks:
  published: { verify: { scheme: token, secret: HOOK_SECRET }, actions: [{ purge: signs }] }
`;
const PUBLIC = `
upstreams:
  store: { kind: sparql, url: "https://store.example.org/sparql", timeout: 1h }
datasets:
  all: { upstream: store }
callers:
  website: { anonymous: true, grants: { all: viewer } }
`;

function build(config) {
  const folder = mkdtempSync(join(scratch, "project-"));
  writeFileSync(join(folder, "gateway.yaml"), config);
  execFileSync(process.execPath, [join(INFRA, "../src/cli/main.ts"), "build", "--target", "lambda"], { cwd: folder });
  return join(folder, "build/lambda");
}

/** Runs the app as the CDK's command does, but without its search for an account. */
function synthesise(overrides) {
  const { app, context } = JSON.parse(readFileSync(join(INFRA, "cdk.json"), "utf8"));
  const settings = { ...context, ...overrides };
  const out = mkdtempSync(join(scratch, "out-"));
  const env = { PATH: process.env.PATH, CDK_OUTDIR: out, CDK_CONTEXT_JSON: JSON.stringify(settings) };
  const [command, ...args] = app.split(" ");
  execFileSync(command, args, { cwd: INFRA, env, stdio: "pipe" });
  return { out, template: Template.fromString(readFileSync(join(out, `${settings.name}.template.json`), "utf8")) };
}

/** Each thing that the stack's policies allow, as "action on resource". */
function permissions(template) {
  const policies = Object.values(template.findResources("AWS::IAM::Policy"));
  const statements = policies.flatMap(({ Properties }) => Properties.PolicyDocument.Statement);
  return statements.flatMap(({ Action, Resource }) =>
    [Action].flat().flatMap((action) => [Resource].flat().map((resource) => `${action} on ${spell(resource)}`)),
  );
}

function spell(value) {
  if (value["Fn::Join"]) return value["Fn::Join"][1].map(spell).join("");
  if (value["Fn::GetAtt"]) return value["Fn::GetAtt"][0].replace(/[0-9A-F]{8}$/, "");
  return value.Ref ? `{${value.Ref}}` : value;
}

const bundle = build(SIGNED);
const { template, out } = synthesise({ bundle });
const SECRET = "arn:{AWS::Partition}:secretsmanager:{AWS::Region}:{AWS::AccountId}:secret";

test("the function may read the named secrets, use its table and log, invoke itself, and nothing else", () => {
  assert.deepEqual(permissions(template).sort(), [
    "dynamodb:DeleteItem on Cache",
    "dynamodb:GetItem on Cache",
    "dynamodb:PutItem on Cache",
    "dynamodb:Query on Cache",
    "dynamodb:UpdateItem on Cache",
    "lambda:InvokeFunction on Gateway",
    "logs:CreateLogStream on Logs",
    "logs:PutLogEvents on Logs",
    `secretsmanager:GetSecretValue on ${SECRET}:laces-gateway/HOOK_SECRET-??????`,
    `secretsmanager:GetSecretValue on ${SECRET}:laces-gateway/LACES_TOKEN-??????`,
  ]);
  template.resourceCountIs("AWS::IAM::Role", 1);
  template.hasResourceProperties("AWS::IAM::Role", { ManagedPolicyArns: Match.absent(), Policies: Match.absent() });
});

test("the public may invoke the function through its URL only", () => {
  template.hasResourceProperties("AWS::Lambda::Url", { AuthType: "NONE", Cors: Match.absent() });
  template.resourceCountIs("AWS::Lambda::Permission", 2);
  template.hasResourceProperties("AWS::Lambda::Permission", {
    Action: "lambda:InvokeFunctionUrl",
    FunctionUrlAuthType: "NONE",
  });
  template.hasResourceProperties("AWS::Lambda::Permission", {
    Action: "lambda:InvokeFunction",
    InvokedViaFunctionUrl: true,
  });
});

test("the function runs the bundle, knows its table and secrets, and outlasts the upstream's timeout", () => {
  template.hasResourceProperties("AWS::Lambda::Function", {
    Runtime: "nodejs24.x",
    Timeout: 160,
    Environment: { Variables: { CACHE_TABLE: { Ref: Match.anyValue() }, SECRETS_PREFIX: "laces-gateway/" } },
  });
  const [{ Properties }] = Object.values(template.findResources("AWS::Lambda::Function"));
  assert.ok(existsSync(join(out, `asset.${Properties.Code.S3Key.replace(".zip", "")}`, "index.mjs")));
});

test("the URL streams, through the handler that does", () => {
  template.hasResourceProperties("AWS::Lambda::Url", { InvokeMode: "RESPONSE_STREAM" });
  template.hasResourceProperties("AWS::Lambda::Function", { Handler: "index.stream" });
});

test("without streaming, both the URL and the handler are buffered, with the same permissions", () => {
  const buffered = synthesise({ bundle, streaming: "false" }).template;
  buffered.hasResourceProperties("AWS::Lambda::Url", { InvokeMode: "BUFFERED" });
  buffered.hasResourceProperties("AWS::Lambda::Function", { Handler: "index.handler", Timeout: 60 });
  assert.deepEqual(permissions(buffered), permissions(template));
});

test("cache entries and logs expire", () => {
  template.hasResourceProperties("AWS::DynamoDB::Table", {
    KeySchema: [
      { AttributeName: "pk", KeyType: "HASH" },
      { AttributeName: "sk", KeyType: "RANGE" },
    ],
    TimeToLiveSpecification: { AttributeName: "expires", Enabled: true },
  });
  template.hasResourceProperties("AWS::Logs::LogGroup", { RetentionInDays: 30 });
});

test("another prefix moves both the look-up and the permission", () => {
  const moved = synthesise({ bundle, secretsPrefix: "team/" }).template;
  assert.ok(permissions(moved).includes(`secretsmanager:GetSecretValue on ${SECRET}:team/LACES_TOKEN-??????`));
  moved.hasResourceProperties("AWS::Lambda::Function", { Environment: { Variables: { SECRETS_PREFIX: "team/" } } });
});

test("a project without secrets may read none, and its timeout stays within Lambda's", () => {
  const open = synthesise({ bundle: build(PUBLIC) }).template;
  assert.doesNotMatch(permissions(open).join("\n"), /secretsmanager/);
  open.hasResourceProperties("AWS::Lambda::Function", { Timeout: 900 });
});

test("without a bundle, it says how to make one", () => {
  assert.throws(() => synthesise({ bundle: scratch }), /Run "laces-gateway build --target lambda" first/);
});

test("only a project with watches gets a schedule, and it may read the secret that signs its notifications", () => {
  synthesise({ bundle: build(PUBLIC) }).template.resourceCountIs("AWS::Scheduler::Schedule", 0);
  const watches = `watches:
  new-signs: { every: 5m, versions: signs, actions: [{ notify: { url: "https://ci.example.org/hook", secret: NOTIFY } }] }`;
  const { template } = synthesise({
    bundle: build(SIGNED.replace("roads/signs", "roads/signs, versions: true") + watches),
  });
  const [{ Properties }] = Object.values(template.findResources("AWS::Scheduler::Schedule"));
  assert.equal(Properties.ScheduleExpression, "rate(1 minute)");
  assert.match(Properties.Target.Arn["Fn::GetAtt"][0], /^Gateway/);
  assert.deepEqual(JSON.parse(Properties.Target.Input), {
    source: "aws.scheduler",
    "detail-type": "Scheduled Event",
    time: "<aws.scheduler.scheduled-time>",
  });
  assert.ok(permissions(template).some((one) => /^secretsmanager:GetSecretValue on .*NOTIFY-/.test(one)));
});
