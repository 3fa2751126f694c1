import { type Ending, handleJob } from "../../../core/jobs/job-type.ts";
import type { Logger } from "../../../core/log.ts";
import { deliverableForm } from "../../../core/mail/address.ts";
import { mailJob } from "../../../core/mail/queue.ts";

/** SES will never take this message. Any other failure, throttling included, may pass. */
const REJECTIONS = new Set(["MessageRejected", "InvalidParameterValue"]);

export const mailHandler = handleJob(mailJob, async ({ context: { config, log } }, mail) => {
  if (mail.to === undefined) {
    return { status: "done" };
  }
  const to = deliverableForm(mail.to);
  if (to === undefined) {
    return rejected(log, "SES cannot deliver to an address of this form");
  }
  if (config.mailFrom === undefined) {
    return rejected(log, "MAIL_FROM is not set");
  }
  const { sendThroughSes } = await import("./ses.ts");
  try {
    await sendThroughSes(config, { from: config.mailFrom, to }, mail);
    return { status: "done" };
  } catch (error) {
    if (error instanceof Error && REJECTIONS.has(error.name)) {
      return rejected(log, `${error.name}: ${error.message}`);
    }
    throw error;
  }
});

function rejected(log: Logger, reason: string): Ending {
  log.error("mail was rejected", reason);
  return { status: "failed", result: { message: reason } };
}
