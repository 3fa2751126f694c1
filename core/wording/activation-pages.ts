/** The pages behind the link that a JSON-RPC registration mails. */
export const activationWording = {
  ask: {
    title: "Confirm your email address",
    lead: (address: string): string => `Confirm that ${address} is yours to activate your account.`,
    button: "Confirm address",
  },
  done: {
    title: "Your account is active",
    lead: "You can close this page and sign in.",
  },
  dead: {
    title: "This link no longer works",
    lead: "It has been used or has expired. If your account is already active, just sign in.",
    button: "Send a new link",
  },
  resent: {
    title: "Check your mail",
    lead: "If that address still needs confirming, a new link is on its way.",
  },
};
