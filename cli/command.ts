export interface Command {
  name: string;
  /** One line, for `rollcall --help`. */
  summary: string;
  /** Handles its own `--help`, and gives the exit code. */
  run(args: string[]): Promise<number>;
}
