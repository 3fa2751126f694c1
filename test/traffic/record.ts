// Runs before each file of the API suite, and notes what the functions send to AWS and to callers.
// The tests beside this file judge the notes once the suite has ended.
import { randomUUID } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { SESClient } from "@aws-sdk/client-ses";
import { afterAll, vi } from "vitest";
import { callListeners } from "../support/database-calls.ts";
import { TRAFFIC_FOLDER } from "./folder.ts";
import { actionsOf } from "./iam.ts";

const LARGEST_KEPT_BODY = 20_000;

const actions = new Set();
const exchanges = vi.hoisted(() => []);

callListeners.add((call) => {
  for (const action of actionsOf(call)) {
    actions.add(`${call.caller} ${action}`);
  }
});

// A test of the bundles shows that only the worker's holds the SES client.
const { send } = SESClient.prototype;
SESClient.prototype.send = function (command) {
  actions.add(`worker ses:${command.constructor.name.replace(/Command$/, "")}`);
  return send.call(this, command);
};

vi.mock("../../functions/http/lambda.ts", async (importOriginal) => {
  const original = await importOriginal();
  function lambdaHandler(app) {
    const handler = original.lambdaHandler(app);
    return async (event) => {
      const result = await handler(event);
      if (result.body.length + (event.body?.length ?? 0) <= LARGEST_KEPT_BODY) {
        exchanges.push({ event, result });
      }
      return result;
    };
  }
  return { ...original, lambdaHandler };
});

afterAll(async () => {
  await mkdir(TRAFFIC_FOLDER, { recursive: true });
  const traffic = { actions: [...actions], exchanges };
  await writeFile(`${TRAFFIC_FOLDER}/${randomUUID()}.json`, JSON.stringify(traffic));
});
