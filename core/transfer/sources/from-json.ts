import type { JsonObject } from "../../json.ts";
import { REASON_FIELD } from "../files/format.ts";
import { hasRecordShape } from "../record.ts";
import { fromAuth0User, isAuth0User } from "./auth0.ts";
import { fromCognitoUser, isCognitoUser } from "./cognito.ts";
import { fromFlatObject, groupsIn } from "./flat.ts";
import { fromKeycloakUser, isKeycloakUser } from "./keycloak.ts";

/** Tells each object's source by its own members, so a file may mix them. */
export function fromJson({ [REASON_FIELD]: _reason, ...object }: JsonObject): JsonObject {
  if (hasRecordShape(object)) {
    return object.groups ? { ...object, groups: groupsIn(object.groups) } : object;
  }
  if (isCognitoUser(object)) {
    return fromCognitoUser(object);
  }
  if (isKeycloakUser(object)) {
    return fromKeycloakUser(object);
  }
  return isAuth0User(object) ? fromAuth0User(object) : fromFlatObject(object);
}
