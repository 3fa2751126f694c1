import type { GatewayRoute } from "./routes.ts";

const DEFAULT_ROUTE = "$default";

/**
 * Picks a route as an HTTP API does: a full match, then one with a greedy variable, then `$default`.
 * Among equals, the one whose fixed segments come earliest wins, and a named method beats ANY.
 */
export function matchRoute(
  routes: GatewayRoute[],
  method: string,
  path: string,
): GatewayRoute | undefined {
  const segments = path.split("/").slice(1);
  const [best] = routes
    .filter(({ routeKey }) => routeKey !== DEFAULT_ROUTE && isMatch(routeKey, method, segments))
    .sort((left, right) => (specificity(left.routeKey) < specificity(right.routeKey) ? 1 : -1));
  return best ?? routes.find(({ routeKey }) => routeKey === DEFAULT_ROUTE);
}

function parse(routeKey: string): { method: string; parts: string[]; isGreedy: boolean } {
  const [method = "", path = ""] = routeKey.split(" ");
  return { method, parts: path.split("/").slice(1), isGreedy: path.endsWith("+}") };
}

function isMatch(routeKey: string, requestMethod: string, segments: string[]): boolean {
  const { method, parts, isGreedy } = parse(routeKey);
  return (
    (method === "ANY" || method === requestMethod) &&
    (isGreedy ? segments.length >= parts.length : segments.length === parts.length) &&
    parts.every((part, index) => part.startsWith("{") || part === segments[index])
  );
}

/** Text that sorts higher for a more specific route. */
function specificity(routeKey: string): string {
  const { method, parts, isGreedy } = parse(routeKey);
  const ranks = parts.map((part) => (part.endsWith("+}") ? 0 : part.startsWith("{") ? 1 : 2));
  return [Number(!isGreedy), ...ranks, Number(method !== "ANY")].join("");
}
