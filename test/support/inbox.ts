import { expect } from "vitest";
import { queryString } from "./client.ts";

/** The messages to an address, oldest first. */
export async function mailTo(rollcall, to) {
  await rollcall.runWorker();
  const inbox = await rollcall.anonymous.get(`/_local/mail${queryString({ to })}`, {
    accept: "application/json",
  });
  expect(inbox.status, inbox.text).toBe(200);
  return inbox.body;
}

/** The link in the newest message to an address: whole, as a path to request, and its last part. */
export async function mailedLink(rollcall, to) {
  const message = (await mailTo(rollcall, to)).at(-1);
  const url = message?.text.match(/^https?:\/\/\S+$/m)?.[0];
  expect(url, `a link mailed to ${to}`).toBeDefined();
  const { pathname, search } = new URL(url);
  return { url, path: pathname + search, token: url.split(/[/=]/).at(-1), message };
}
