import type { JobHandler } from "../jobs/job-type.ts";

export const IMPORT_JOB_NAME = "import";

/** Loaded on demand, so that a worker woken to send a mail does not wait for the file readers. */
export const transferJobHandlers: JobHandler[] = [
  {
    name: IMPORT_JOB_NAME,
    run: async (job, input) => (await import("./import.ts")).importHandler.run(job, input),
  },
];
