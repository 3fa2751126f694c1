import type { Letter } from "../mail/queue.ts";

const IGNORE_IT = "If you did not ask for this, you can ignore this message.";

/** Every message that registration sends. `site` is the domain's name. */
export const letters = {
  confirmAddress: (site: string, url: string): Letter => ({
    subject: `Confirm your email address for ${site}`,
    paragraphs: [`Welcome to ${site}. Please confirm that this address is yours.`],
    action: { label: "Confirm my address", url },
    footnote: `The link works once, for seven days. ${IGNORE_IT}`,
  }),
};
