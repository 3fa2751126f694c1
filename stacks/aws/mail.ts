import type { Permission } from "./functions.ts";
import { mailActions } from "./privileges.ts";
import type { Deployment } from "./settings.ts";

/** An identity exists once in an account and region, so further stages use `existing`. */
export function createMailIdentity({ mailFrom, mailIdentity }: Deployment): void {
  if (mailIdentity !== "existing") {
    const domain = mailFrom.slice(mailFrom.indexOf("@") + 1);
    new sst.aws.Email("Mail", { sender: mailIdentity === "domain" ? domain : mailFrom });
  }
}

/** In its sandbox SES also checks the recipient's identity, so a condition names the sender. */
export function mailPermission({ mailFrom }: Deployment): Permission {
  const { partition } = aws.getPartitionOutput();
  const { region } = aws.getRegionOutput();
  const { accountId } = aws.getCallerIdentityOutput();
  return {
    actions: mailActions,
    resources: ["identity", "configuration-set"].map(
      (kind) => $interpolate`arn:${partition}:ses:${region}:${accountId}:${kind}/*`,
    ),
    conditions: [{ test: "StringEquals", variable: "ses:FromAddress", values: [mailFrom] }],
  };
}
