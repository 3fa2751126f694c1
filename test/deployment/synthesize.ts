import * as pulumi from "@pulumi/pulumi";
import { vi } from "vitest";

const ROOT = process.cwd();
const PLATFORM = `${ROOT}/.sst/platform`;
const ACCOUNT = { partition: "aws", region: "eu-west-1", accountId: "111111111111" };

export const SECRETS = {
  SST_SECRET_AdminToken: "admin-token-of-the-stack-test",
  SST_SECRET_MasterKey: "master-key-of-the-stack-test-0123456789",
};

function loadFromSst(file) {
  return import(`${PLATFORM}/src/${file}`);
}

/** What AWS would add to a resource's inputs. */
function outputsOf(type, name) {
  const arn = `arn:aws:${type.split(/[:/]/)[1]}:${ACCOUNT.region}:${ACCOUNT.accountId}:${name}`;
  return {
    name,
    arn,
    invokeArn: arn,
    executionArn: arn,
    streamArn: `${arn}/stream/1`,
    streamEnabled: true,
    apiEndpoint: "https://gateway.test",
    base64: "a2V5",
    domainValidationOptions: [],
    dkimSigningAttributes: { tokens: ["one"] },
  };
}

function answerCall({ token, inputs }) {
  return token.includes("getPolicyDocument")
    ? { ...inputs, json: JSON.stringify(inputs.statements) }
    : ACCOUNT;
}

/**
 * Runs sst.config.ts with SST's real components over Pulumi's mocks, and gives the resources that it
 * would create. Pulumi keeps global state, so a test file can do this once.
 */
export async function synthesize(stage, environment) {
  for (const [name, value] of Object.entries({ ...SECRETS, ...environment })) {
    vi.stubEnv(name, value);
  }
  const resources = [];
  const options = new Map();
  const builds = [];
  function newResource({ type, name, inputs, id }) {
    const unwrap = (_, value) => (pulumi.runtime.isRpcSecret(value) ? value.value : value);
    const state = { ...outputsOf(type, id || name), ...inputs };
    const plain = JSON.parse(JSON.stringify(inputs), unwrap);
    resources.push({ ...plain, type, logicalName: name, isAdopted: Boolean(id), state });
    return { id: id || name, state };
  }
  await pulumi.runtime.setMocks({ newResource, call: answerCall }, "rollcall", stage);

  const $cli = {
    paths: { root: ROOT, work: `${ROOT}/.sst/${stage}`, platform: PLATFORM },
    state: { version: {} },
  };
  Object.assign(globalThis, { $dev: false, $cli }, await loadFromSst("shim/run.js"));
  const config = (await import(`${ROOT}/sst.config.ts`)).default;
  Object.assign(globalThis, { $app: { protect: false, ...(await config.app({ stage })), stage } });
  const { rpc } = await loadFromSst("components/rpc/rpc.ts");
  rpc.call = async (method, input) => {
    if (method !== "Runtime.Build") {
      return { asset: "assets" };
    }
    builds.push(input);
    return { handler: input.handler, out: input.bundle, errors: [], sourcemaps: [] };
  };
  const sst = await loadFromSst("components/index.ts");
  const secretDefaults = new Map();
  class Secret extends sst.Secret {
    constructor(name, placeholder) {
      super(name, placeholder);
      secretDefaults.set(name, placeholder);
    }
  }
  Object.assign(globalThis, { aws: await import("@pulumi/aws"), sst: { ...sst, Secret } });

  const { run } = await loadFromSst("auto/run.ts");
  await pulumi.runtime.runInPulumiStack(() =>
    run(() => {
      pulumi.runtime.registerStackTransformation(({ name, opts }) => {
        options.set(name, opts);
      });
      return config.run();
    }),
  );
  // Waits for the resources that are made late, inside `apply`.
  await pulumi.runtime.disconnect();

  const all = (type) => resources.filter((resource) => resource.type.endsWith(type));
  return { all, builds, secretDefaults, optionsOf: ({ logicalName }) => options.get(logicalName) };
}
