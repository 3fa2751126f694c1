/** Domain settings of hosted pages and registration. */
export const registrationSettings = {};
