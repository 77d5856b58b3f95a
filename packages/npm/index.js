// A theory in a worker. WebAssembly hears no message while it works, so work is stopped by
// ending the worker. The next question then starts another.

import { moduleOf } from "./columns.js";
import { Refusal } from "./page/api.js";
import { read, startThread } from "./platform.js";

/**
 * @import {Thread} from "./platform.js"
 * @import {Options, Theory} from "./resolvent.js"
 * @import {Answer, Request} from "./worker.js"
 */

export { Refusal };

/** Milliseconds that an aborted question may go on. Most end by then, which saves loading the bundle again. */
const grace = 500;

/** The small engine answers all that the configurator's page asks. It has this status for the rest. */
const leftOut = 501;

const engines = { small: new URL("./engine-small.gz", import.meta.url), full: new URL("./engine-full.gz", import.meta.url) };

/** @typedef {keyof typeof engines} Size */

/** @type {Partial<Record<Size, Promise<WebAssembly.Module>>>} */
const compiling = {};

/**
 * An engine is shipped compressed, since a plain file server would not do that.
 * @param {Size} size
 */
async function compileEngine(size) {
  const file = await read(engines[size]);
  const [first] = new Uint8Array(await file.slice(0, 1).arrayBuffer());
  const isGzip = first === 0x1f; // some servers have the browser unpack it
  return WebAssembly.compile(moduleOf(await new Response(isGzip ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file).arrayBuffer()));
}

/** One worker, from its start to its end. */
class Engine {
  /** @type {Thread | null} */
  #thread = null;
  /** @type {(answer: Answer) => void} */
  #settle = () => {};
  hasEnded = false;

  /**
   * @param {Size} size
   * @param {Uint8Array} bundle
   */
  async start(size, bundle) {
    try {
      const engine = await (compiling[size] ??= compileEngine(size)).catch((error) => {
        delete compiling[size];
        throw error;
      });
      this.#thread = await startThread((error) => this.end(error.message));
      this.#thread.listen((/** @type {Answer} */ answer) => ("failure" in answer ? this.end(answer.failure) : this.#settle(answer)));
      await this.send({ engine, bundle });
    } catch (error) {
      this.end();
      throw error;
    }
  }

  /** @param {Request} request */
  async send(request) {
    /** @type {Answer} */
    const answer = await new Promise((resolve) => {
      this.#settle = resolve;
      if (this.hasEnded) return this.end();
      this.#thread?.setBusy(true);
      this.#thread?.send(request);
    });
    this.#thread?.setBusy(false);
    if ("failure" in answer) throw new Error(answer.failure);
    const reply = JSON.parse(answer.body);
    if (answer.status !== 200) throw new Refusal(answer.status, reply.error);
    return answer.warnings.length ? { ...reply, warnings: answer.warnings } : reply;
  }

  end(failure = "the theory is closed") {
    this.hasEnded = true;
    this.#thread?.end();
    this.#settle({ failure });
  }
}

/** @implements {Theory} */
class LoadedTheory {
  #bundle;
  /** @type {Engine | null} */
  #engine = null;
  #isClosed = false;
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();

  /** @param {Uint8Array} bundle */
  constructor(bundle) {
    this.#bundle = bundle;
  }

  /**
   * @param {string} query
   * @param {object} [fields]
   * @param {Options} [options]
   */
  async ask(query, fields = {}, { signal } = {}) {
    const request = { query: String(query), body: JSON.stringify(fields) };
    return this.inTurn((engine) => engine.send(request), signal);
  }

  close() {
    this.#isClosed = true;
    this.#engine?.end();
  }

  /**
   * Runs a task once those before it have ended, and the bundle is loaded.
   * @param {(engine: Engine) => unknown} task
   * @param {AbortSignal} [signal]
   * @returns {Promise<any>}
   */
  inTurn(task, signal) {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let isRunning = false;
      /** @type {ReturnType<typeof setTimeout> | undefined} */
      let overdue;
      const abort = () => {
        reject(signal?.reason);
        if (isRunning) overdue = setTimeout(() => this.#engine?.end(), grace);
      };
      signal?.addEventListener("abort", abort);
      /** @param {Size} size */
      const runOn = async (size) => {
        isRunning = false;
        signal?.throwIfAborted();
        if (this.#isClosed) throw new Error("the theory is closed");
        if (!this.#engine || this.#engine.hasEnded) {
          this.#engine = new Engine();
          await this.#engine.start(size, this.#bundle);
          signal?.throwIfAborted();
        }
        isRunning = true;
        return task(this.#engine);
      };
      // Once the full engine has been fetched, nothing is saved by the small one.
      const run = () =>
        runOn(compiling.full ? "full" : "small").catch((error) => {
          if (!(error instanceof Refusal && error.status === leftOut)) throw error;
          this.#engine?.end();
          return runOn("full");
        });
      this.#queue = this.#queue.then(run).then(resolve, reject).finally(() => {
        clearTimeout(overdue);
        signal?.removeEventListener("abort", abort);
      });
    });
  }
}

/** @type {typeof import("./resolvent.js").load} */
export async function load(bundle, { signal } = {}) {
  if (!ArrayBuffer.isView(bundle) && !(bundle instanceof ArrayBuffer)) throw new TypeError("load takes the bytes of a bundle");
  // It is copied, since a later worker must find it unchanged.
  const theory = new LoadedTheory(new Uint8Array(ArrayBuffer.isView(bundle) ? bundle : bundle.slice(0)));
  await theory.inTurn(() => {}, signal).catch((error) => {
    theory.close();
    throw error;
  });
  return theory;
}
