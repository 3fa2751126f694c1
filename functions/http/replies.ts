export type HeaderValues = Record<string, string>;

export function json(body: unknown, status = 200, headers: HeaderValues = {}): Response {
  return new Response(JSON.stringify(body), {
    status,
    headers: { "content-type": "application/json; charset=utf-8", ...headers },
  });
}

export function empty(status: number, headers: HeaderValues = {}): Response {
  return new Response(null, { status, headers });
}

/** An absolute link. Each segment is escaped, and the base is always PUBLIC_URL. */
export function linkTo(publicUrl: string, ...segments: string[]): string {
  return [publicUrl, ...segments.map((segment) => encodeURIComponent(segment))].join("/");
}
