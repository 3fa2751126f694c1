import { deployed } from "../runtime.ts";
import { createWorker } from "./worker.ts";

export const handler = deployed(createWorker);
