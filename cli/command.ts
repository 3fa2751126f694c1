export interface Command {
  name: string;
  /** One line, for `rollcall --help`. */
  summary: string;
  /**
   * Handles its own `--help`, and gives the exit code. A `SettingError` or an error from `parseArgs`
   * is printed as one line, and exits with `USAGE_ERROR`.
   */
  run(args: string[]): Promise<number>;
}

export const USAGE_ERROR = 2;

/** Two aligned columns, for a help text. */
export function helpColumns(rows: [term: string, meaning: string][]): string {
  const width = Math.max(...rows.map(([term]) => term.length));
  return rows.map(([term, meaning]) => `  ${term.padEnd(width)}  ${meaning}`).join("\n");
}
