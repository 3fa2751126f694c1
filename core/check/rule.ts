import { type Attributes, type ItemType, readItem, type Stored } from "../table/items.ts";
import type { Tenant } from "../table/keys.ts";
import type { Table } from "../table/table.ts";

export interface Scope {
  table: Table;
  tenant: Tenant;
}

export interface Finding {
  message: string;
  /** Left by a deletion, and so no fault for as long as a job is still clearing up. */
  isLeftover?: true;
}

/** What must hold of each item of one kind. It reads whatever else it needs by key. */
export interface Rule {
  kind: string;
  verify(scope: Scope, attributes: Attributes): Promise<Finding[]>;
}

export function defineRule<T>(
  type: ItemType<T>,
  verify: (scope: Scope, item: Stored<T>) => Promise<Finding[]>,
): Rule {
  return {
    kind: type.kind,
    verify: (scope, attributes) => verify(scope, readItem(type, attributes)),
  };
}

export function unless(holds: unknown, message: string): Finding[] {
  return holds ? [] : [{ message }];
}

export function leftover(message: string): Finding[] {
  return [{ message, isLeftover: true }];
}
