/** Domain settings of sign-in and sessions. */
export const sessionSettings = {};
