import * as z from "zod/mini";
import { defineSetting } from "../../core/config/setting.ts";
import { wholeNumberText } from "../../core/validation.ts";

/** Settings that only the local stack has. */
export const localSettings = {
  port: defineSetting(
    "PORT",
    "port to listen on; 0 picks a free one",
    z._default(wholeNumberText(0, 65535), 15551),
  ),
  host: defineSetting("HOST", "address to listen on", z._default(z.string(), "127.0.0.1")),
  dataDirectory: defineSetting(
    "DATA_DIR",
    "folder for the database, generated secrets and inbox",
    z._default(z.string(), ".data"),
  ),
};
