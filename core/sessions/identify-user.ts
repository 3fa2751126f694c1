import { anonymous, type Caller } from "../access/caller.ts";
import type { Services } from "../services.ts";

export async function identifyUser(_services: Services, _jwt: string): Promise<Caller> {
  return anonymous;
}
