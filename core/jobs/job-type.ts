import type { Json } from "../json.ts";
import type { Schema } from "../validation.ts";
import type { RunningJob } from "./running-job.ts";

/** What it takes to queue a job. The code that runs it can stay in the worker. */
export interface JobType<Input> {
  name: string;
  input: Schema<Input>;
}

export interface Ending {
  status: "done" | "failed";
  result?: Json;
}

/** A paused job goes on from its last checkpoint: at once, or at the time given. */
export type Outcome = Ending | { status: "paused"; until?: number };

export interface JobHandler {
  name: string;
  /** A throw means "try again later". A run may be repeated, so its effects must bear that. */
  run(job: RunningJob, input: unknown): Promise<Outcome>;
}

export function defineJob<Input>(name: string, input: Schema<Input>): JobType<Input> {
  return { name, input };
}

export function handleJob<Input>(
  type: JobType<Input>,
  run: (job: RunningJob, input: Input) => Promise<Outcome>,
): JobHandler {
  return { name: type.name, run: (job, input) => run(job, type.input.parse(input)) };
}
