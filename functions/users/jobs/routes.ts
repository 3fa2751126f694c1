import { type JobReport, reportJob } from "../../../core/jobs/queue.ts";
import type { DomainContext } from "../../../core/services.ts";
import { json, linkTo } from "../../http/replies.ts";
import { domainRoute } from "../../http/route.ts";

export function jobAccepted({ config, domain }: DomainContext, job: JobReport): Response {
  return json(job, 202, {
    location: linkTo(config.publicUrl, "domains", domain.id, "jobs", job.id),
  });
}

export const readJob = domainRoute(
  {
    method: "GET",
    path: "/domains/:domainId/jobs/:jobId",
    summary: "Follow a job",
    access: "manageUsers",
  },
  async ({ context, input }) => json(await reportJob(context, input.param("jobId"))),
);
