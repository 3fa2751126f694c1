import { createServer } from "node:http";
import { closeServer, listen } from "../../stacks/local/http-server.ts";

export async function freePort() {
  const server = createServer();
  const port = await listen(server, 0, "127.0.0.1");
  await closeServer(server);
  return port;
}
