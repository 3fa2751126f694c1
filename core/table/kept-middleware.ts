type Handler = (args: { input: object }) => Promise<unknown>;

/** A document command's chain ignores its argument. */
type Chain = (...ignored: never[]) => Promise<unknown>;

/** The parts of a document client's command that are used here. */
interface DocumentCommand {
  input: object;
  middlewareStack: { add(middleware: unknown, options: object): void };
  resolveMiddleware(clientStack: unknown, configuration: object): Chain;
}

type Sender = (input: object) => Promise<unknown>;

/** By a client's configuration, then by the class of the command. */
const senders = new WeakMap<object, Map<unknown, Sender>>();

/**
 * The SDK sorts and chains its middleware anew for every call, which costs CPU and makes garbage. Its
 * `cacheMiddleware` option ends that, but the document client refuses the option, because its chains
 * hold on to their first input. This keeps one chain per kind of command, and feeds it each input.
 */
export function withKeptMiddleware<Command extends DocumentCommand>(command: Command): Command {
  const resolve = command.resolveMiddleware.bind(command);
  function resolveMiddleware(clientStack: unknown, configuration: object): Handler {
    const kept = senders.get(configuration) ?? new Map<unknown, Sender>();
    const send =
      kept.get(command.constructor) ??
      createSender(command, () => resolve(clientStack, configuration));
    senders.set(configuration, kept.set(command.constructor, send));
    return () => send(command.input);
  }
  return Object.assign(command, { resolveMiddleware });
}

function createSender(first: DocumentCommand, resolve: () => Chain): Sender {
  let waiting: object | undefined;
  const takeInput =
    (next: Handler): Handler =>
    (args) => {
      const input = waiting;
      waiting = undefined;
      if (!input) {
        throw new Error("the AWS SDK ran its middleware later than Rollcall expects");
      }
      return next({ ...args, input });
    };
  first.middlewareStack.add(takeInput, {
    name: "takeInput",
    step: "initialize",
    priority: "high",
    override: true,
  });
  const chain = resolve();
  return (input) => {
    // The chain starts at once, so the input is taken before any other call can leave one.
    waiting = input;
    const result = chain();
    waiting = undefined;
    return result;
  };
}
