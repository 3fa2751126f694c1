import * as z from "zod/mini";
import { lineOfText } from "../validation.ts";

export const directorySettings = {
  baseDn: z._default(lineOfText(255), "dc=example,dc=com"),
};
