export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function formatNumber(count: number): string {
  return count.toLocaleString("en-US");
}

/** As in "1 user" and "20,000 users". */
export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}
