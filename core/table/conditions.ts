type Comparable = string | number | boolean;

export type Condition =
  | { test: "attribute_exists" | "attribute_not_exists"; attribute: string }
  | { test: "=" | "<" | ">=" | "begins_with"; attribute: string; value: Comparable }
  | { test: "AND" | "OR"; parts: Condition[] }
  | { test: "NOT"; part: Condition };

export function has(attribute: string): Condition {
  return { test: "attribute_exists", attribute };
}

export function lacks(attribute: string): Condition {
  return { test: "attribute_not_exists", attribute };
}

export const itemExists: Condition = has("pk");
export const itemIsNew: Condition = lacks("pk");

export function equals(attribute: string, value: Comparable): Condition {
  return { test: "=", attribute, value };
}

export function below(attribute: string, value: number): Condition {
  return { test: "<", attribute, value };
}

export function atLeast(attribute: string, value: number): Condition {
  return { test: ">=", attribute, value };
}

export function beginsWith(attribute: string, value: string): Condition {
  return { test: "begins_with", attribute, value };
}

export function allOf(...parts: Condition[]): Condition {
  return { test: "AND", parts };
}

export function anyOf(...parts: Condition[]): Condition {
  return { test: "OR", parts };
}

export function not(part: Condition): Condition {
  return { test: "NOT", part };
}

/** Builds the expressions of one command. Every name and value goes in by placeholder. */
export class Expressions {
  private readonly names: Record<string, string> = {};
  private readonly values: Record<string, unknown> = {};
  private count = 0;

  name(attribute: string): string {
    const placeholder = `#n${this.count++}`;
    this.names[placeholder] = attribute;
    return placeholder;
  }

  value(value: unknown): string {
    const placeholder = `:v${this.count++}`;
    this.values[placeholder] = value;
    return placeholder;
  }

  condition(condition: Condition): string {
    switch (condition.test) {
      case "attribute_exists":
      case "attribute_not_exists":
        return `${condition.test}(${this.name(condition.attribute)})`;
      case "begins_with":
        return `begins_with(${this.name(condition.attribute)}, ${this.value(condition.value)})`;
      case "AND":
      case "OR":
        return condition.parts.map((part) => this.operand(part)).join(` ${condition.test} `);
      case "NOT":
        return `NOT ${this.operand(condition.part)}`;
      default:
        return `${this.name(condition.attribute)} ${condition.test} ${this.value(condition.value)}`;
    }
  }

  /** Call last, once every expression is built. DynamoDB refuses empty maps. */
  placeholders(): {
    ExpressionAttributeNames?: Record<string, string>;
    ExpressionAttributeValues?: Record<string, unknown>;
  } {
    return {
      ...(Object.keys(this.names).length > 0 && { ExpressionAttributeNames: this.names }),
      ...(Object.keys(this.values).length > 0 && { ExpressionAttributeValues: this.values }),
    };
  }

  /** DynamoDB refuses redundant parentheses, so only compound operands get them. */
  private operand(condition: Condition): string {
    const text = this.condition(condition);
    return "parts" in condition && condition.parts.length > 1 ? `(${text})` : text;
  }
}
