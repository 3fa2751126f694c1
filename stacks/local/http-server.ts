import { once } from "node:events";
import type { Server } from "node:http";
import { SECOND } from "../../core/time.ts";

/** As long as API Gateway lets a request take. */
const DRAIN_TIME = 30 * SECOND;
const IDLE_CHECK_INTERVAL = 20;

/** Gives the port that was bound. */
export async function listen(server: Server, port: number, host: string): Promise<number> {
  server.listen(port, host);
  await once(server, "listening");
  const address = server.address();
  return typeof address === "object" && address ? address.port : port;
}

/** Takes no new connection, and lets the requests under way finish. */
export async function closeServer(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  const sweep = setInterval(() => server.closeIdleConnections(), IDLE_CHECK_INTERVAL);
  const cutOff = setTimeout(() => server.closeAllConnections(), DRAIN_TIME);
  await closed;
  clearInterval(sweep);
  clearTimeout(cutOff);
}

export function isLoopback(host: string): boolean {
  return /^(localhost|::1|\[::1\]|(::ffff:)?127(\.\d{1,3}){3})$/i.test(host);
}
