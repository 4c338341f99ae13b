import type { EventHandler, Logger, Provider } from "@openfeature/server-sdk";

export type ProviderEvents = NonNullable<Provider["events"]>;

/** The SDK's own emitter needs the SDK and `node:events` at run time. It accepts anything of this shape. */
export class Emitter implements ProviderEvents {
  readonly #handlers = new Map<string, EventHandler[]>();
  readonly #onListen: () => void;
  #logger: Logger | undefined;

  constructor(onListen: () => void) {
    this.#onListen = onListen;
  }

  emit(event: string, details?: object): void {
    const run = async (handler: EventHandler): Promise<unknown> => handler(details as Parameters<EventHandler>[0]);
    // A handler that fails must stop neither the others nor the evaluation that noticed the change.
    for (const handler of this.getHandlers(event)) run(handler).catch((error) => this.#logger?.error(error));
  }

  addHandler(event: string, handler: EventHandler): void {
    this.#handlers.set(event, [...this.getHandlers(event), handler]);
    this.#onListen();
  }

  removeHandler(event: string, handler: EventHandler): void {
    const handlers = this.#handlers.get(event) ?? [];
    if (handlers.includes(handler)) handlers.splice(handlers.lastIndexOf(handler), 1);
  }

  removeAllHandlers(event?: string): void {
    if (event === undefined) this.#handlers.clear();
    else this.#handlers.delete(event);
  }

  getHandlers(event: string): EventHandler[] {
    return [...(this.#handlers.get(event) ?? [])];
  }

  setLogger(logger: Logger): this {
    this.#logger = logger;
    return this;
  }
}
