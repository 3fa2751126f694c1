/** The registration form, and the pages that follow it. */
export const formWording = {
  register: "Register",
  haveAccount: "Already have an account?",
  signIn: "Sign in",
  continue: "Continue",
  continueWith: (provider: string): string => `Continue with ${provider}`,
  cannotRegister: (property: string): string =>
    `This form cannot create an account, because it does not ask for the ${property}.`,
  noForm: { title: "No registration form", lead: "There is no registration form at this address." },
  closed: { title: "Registration is closed", lead: "New accounts cannot be created here for now." },
  done: { title: "You are registered", lead: "Your account is ready to use." },
  sent: {
    title: "Check your mail",
    lead: "Open the link that we sent you to confirm your address.",
    email: "Email address",
    sentTo: "We sent it to",
    help: "Nothing yet? Look in your spam folder, or ask for another link.",
    resend: "Resend the link",
    resent: "If that address is waiting to be confirmed, a new link is on its way.",
  },
  resend: { title: "Get a new link", lead: "Enter the address that you registered with." },
  confirm: {
    title: "Confirm your address",
    lead: (address: string): string => `Confirm that ${address} is yours.`,
    button: "Confirm my address",
  },
  confirmed: { title: "Address confirmed", lead: "Thank you. Your account is ready to use." },
  expired: {
    title: "This link no longer works",
    lead: "It has expired or has been used already.",
    renew: "Get a new link",
  },
};
