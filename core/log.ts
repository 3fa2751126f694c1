export const logLevels = ["error", "warn", "info", "debug", "silly"] as const;
export type LogLevel = (typeof logLevels)[number];

type Fields = Record<string, string | number | boolean | undefined>;

/** Writes one JSON object a line. Never pass it a path, query string, header or body. */
export class Logger {
  constructor(
    private readonly level: LogLevel,
    private readonly write: (line: string) => void = (line) => process.stdout.write(`${line}\n`),
    private readonly fields: Fields = {},
  ) {}

  /** A logger that adds these fields to every line. */
  with(fields: Fields): Logger {
    return new Logger(this.level, this.write, { ...this.fields, ...fields });
  }

  error(message: string, error: unknown, fields?: Fields): void {
    this.log("error", message, { ...fields, error: describeError(error) });
  }

  warn(message: string, fields?: Fields): void {
    this.log("warn", message, fields);
  }

  info(message: string, fields?: Fields): void {
    this.log("info", message, fields);
  }

  private log(level: LogLevel, message: string, fields?: Fields): void {
    if (logLevels.indexOf(level) <= logLevels.indexOf(this.level)) {
      const time = new Date().toISOString();
      this.write(JSON.stringify({ time, level, message, ...this.fields, ...fields }));
    }
  }
}

function describeError(error: unknown): string {
  if (!(error instanceof Error)) {
    return String(error);
  }
  const own = error.stack ?? error.message;
  return error.cause === undefined ? own : `${own}\ncaused by ${describeError(error.cause)}`;
}
