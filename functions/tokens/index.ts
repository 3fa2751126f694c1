import { createApp } from "../http/app.ts";
import { lambdaHandler } from "../http/lambda.ts";
import { deployed } from "../runtime.ts";
import { apis } from "./apis.ts";

export const handler = deployed((services) => lambdaHandler(createApp(services, apis)));
