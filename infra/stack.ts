import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ArnFormat, CfnOutput, Duration, RemovalPolicy, Stack, type StackProps } from "aws-cdk-lib";
import * as dynamodb from "aws-cdk-lib/aws-dynamodb";
import * as iam from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import * as logs from "aws-cdk-lib/aws-logs";
import * as scheduler from "aws-cdk-lib/aws-scheduler";
import * as targets from "aws-cdk-lib/aws-scheduler-targets";
import type { Construct } from "constructs";

interface GatewayProps extends StackProps {
  /** The folder that `laces-gateway build --target lambda` wrote. */
  bundle: string;
  /** What comes before a secret's name in its Secrets Manager id. */
  secretsPrefix: string;
  /** Whether answers are streamed. Some regions cannot, nor can a function in a VPC. Default: true. */
  streaming?: boolean;
}

/** What the build says about its bundle. */
interface Description {
  format: number;
  target: string;
  secrets: string[];
  /** The longest upstream timeout, in milliseconds. */
  timeout: number;
  /** Their names. Absent if the config has none. */
  watches?: string[];
}

const LONGEST_RUN = 900;
/** Seconds beyond the upstream's timeout, so that the gateway reports it before Lambda ends the call. */
const MARGIN = 15;
/** Seconds for the largest streamed answer: 200 MB, at 2 MB a second. */
const LONGEST_STREAM = 100;

export class GatewayStack extends Stack {
  constructor(scope: Construct, id: string, { bundle, secretsPrefix, streaming = true, ...props }: GatewayProps) {
    super(scope, id, props);
    const { secrets, timeout, watches } = readDescription(bundle);

    const table = new dynamodb.Table(this, "Cache", {
      partitionKey: { name: "pk", type: dynamodb.AttributeType.STRING },
      sortKey: { name: "sk", type: dynamodb.AttributeType.STRING },
      timeToLiveAttribute: "expires",
      billingMode: dynamodb.BillingMode.PAY_PER_REQUEST,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const logGroup = new logs.LogGroup(this, "Logs", {
      retention: logs.RetentionDays.ONE_MONTH,
      removalPolicy: RemovalPolicy.DESTROY,
    });

    // The role that CDK would make may write to every log group in the account.
    const role = new iam.Role(this, "Role", { assumedBy: new iam.ServicePrincipal("lambda.amazonaws.com") });
    const allow = (actions: string[], resources: string[]): void => {
      role.addToPolicy(new iam.PolicyStatement({ actions, resources }));
    };
    allow(["logs:CreateLogStream", "logs:PutLogEvents"], [logGroup.logGroupArn]);
    allow(
      ["dynamodb:GetItem", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem", "dynamodb:Query"],
      [table.tableArn],
    );
    for (const name of secrets) allow(["secretsmanager:GetSecretValue"], [this.secretArn(secretsPrefix + name)]);

    const seconds = Math.ceil(timeout / 1000) + MARGIN + (streaming ? LONGEST_STREAM : 0);
    const gateway = new lambda.Function(this, "Gateway", {
      code: lambda.Code.fromAsset(bundle),
      handler: streaming ? "index.stream" : "index.handler",
      runtime: lambda.Runtime.NODEJS_24_X,
      architecture: lambda.Architecture.ARM_64,
      memorySize: 1024,
      timeout: Duration.seconds(Math.min(seconds, LONGEST_RUN)),
      environment: { CACHE_TABLE: table.tableName, SECRETS_PREFIX: secretsPrefix },
      role,
      logGroup,
    });

    // For warming and revalidating. The function waits for its role's own policy, so that one cannot name it.
    new iam.Policy(this, "InvokeSelf", {
      roles: [role],
      statements: [new iam.PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [gateway.functionArn] })],
    });

    if (watches) {
      // Each minute, whatever a watch's `every` is. The gateway knows whose turn it is, and a lost tick is made up for.
      const tick = {
        source: "aws.scheduler",
        "detail-type": "Scheduled Event",
        time: scheduler.ContextAttribute.scheduledTime,
      };
      new scheduler.Schedule(this, "Watches", {
        schedule: scheduler.ScheduleExpression.rate(Duration.minutes(1)),
        target: new targets.LambdaInvoke(gateway, {
          input: scheduler.ScheduleTargetInput.fromObject(tick),
          retryAttempts: 0,
        }),
      });
    }

    // The gateway checks its callers and answers CORS itself.
    const { url } = gateway.addFunctionUrl({
      authType: lambda.FunctionUrlAuthType.NONE,
      invokeMode: streaming ? lambda.InvokeMode.RESPONSE_STREAM : lambda.InvokeMode.BUFFERED,
    });
    new CfnOutput(this, "Url", { value: url });
  }

  /** Secrets Manager ends an ARN with a hyphen and six random characters. A `*` would match longer names too. */
  private secretArn(id: string): string {
    return this.formatArn({
      service: "secretsmanager",
      resource: "secret",
      resourceName: `${id}-??????`,
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
  }
}

function readDescription(bundle: string): Description {
  const file = join(bundle, "laces-gateway-bundle.json");
  const description: Description | undefined = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
  if (description?.format === 1 && description.target === "lambda") return description;
  throw new Error(`${bundle} holds no Lambda bundle. Run "laces-gateway build --target lambda" first.`);
}
