/** The parts of API Gateway's payload format 2.0 that Rollcall reads. */
export interface GatewayEvent {
  version: "2.0";
  routeKey: string;
  /** Already percent-decoded by the gateway. */
  rawPath: string;
  rawQueryString: string;
  cookies?: string[];
  headers: Record<string, string | undefined>;
  requestContext: {
    requestId: string;
    http: { method: string; sourceIp: string };
    authentication?: { clientCert?: { subjectDN: string; issuerDN: string; serialNumber: string } };
  };
  body?: string;
  isBase64Encoded: boolean;
}

export interface GatewayResult {
  statusCode: number;
  headers: Record<string, string>;
  cookies: string[];
  body: string;
  isBase64Encoded: boolean;
}

export type GatewayHandler = (event: GatewayEvent) => Promise<GatewayResult>;
