import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { type Errand, listenForErrands } from '#store';
import { WorkerConfig } from './config.js';

/** Passes the database's notices of work on to the part of the worker that does it. */
@Injectable()
export class Errands implements OnModuleInit, OnModuleDestroy {
  readonly #handlers = new Map<Errand, (id?: string) => void>();
  #stopListening?: () => Promise<void>;

  constructor(@Inject(WorkerConfig) private readonly config: WorkerConfig) {}

  /** The handler is also called, with no id, whenever notices may have been missed. */
  on(errand: Errand, handler: (id?: string) => void): void {
    this.#handlers.set(errand, handler);
  }

  async onModuleInit(): Promise<void> {
    const wakeAll = (): void => this.#handlers.forEach((handler) => handler());
    this.#stopListening = await listenForErrands(
      this.config.databaseUrl,
      (errand, id) => this.#handlers.get(errand)?.(id),
      wakeAll,
    );
    // Their first looks may have come before we listened.
    wakeAll();
  }

  async onModuleDestroy(): Promise<void> {
    await this.#stopListening?.();
  }
}
