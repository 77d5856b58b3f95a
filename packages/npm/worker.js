// The worker. Its first message has the engine and a bundle, and each further one a question.
// It sends one Answer to each.

import "./wasm_exec.js";
import { ownerPort } from "./platform.js";

/**
 * @typedef {{engine: WebAssembly.Module, bundle: Uint8Array} | {query: string, body: string}} Request
 * @typedef {{status: number, body: string, warnings: string[]} | {failure: string}} Answer
 */

/** What Go's wasm_exec.js and the engine put there, and look for. @type {any} */
const scope = globalThis;

ownerPort().then((owner) => {
  /** @type {(query: string, body: string) => void} */
  let ask;
  /** @type {any} */
  let instance;
  const decoder = new TextDecoder();
  /** @type {(address: number, size: number) => string} */
  const textAt = (address, size) => decoder.decode(new Uint8Array(instance.exports.mem.buffer, address >>> 0, size >>> 0));
  /** @type {(...numbers: number[]) => void} */
  const answer = (status, body, bodySize, warnings, warningsSize) =>
    owner.send({ status, body: textAt(body, bodySize), warnings: JSON.parse(textAt(warnings, warningsSize)) });

  owner.listen(async (/** @type {Request} */ request) => {
    try {
      if ("query" in request) return ask(request.query, request.body);
      /** @type {(load: (bundle: Uint8Array) => void, askEngine: typeof ask) => void} */
      scope.resolventStarted = (load, askEngine) => {
        ask = askEngine;
        queueMicrotask(() => load(request.bundle));
      };
      const go = new scope.Go();
      instance = await WebAssembly.instantiate(request.engine, { ...go.importObject, resolvent: { answer } });
      await go.run(instance);
      owner.send({ failure: "the engine has stopped, as it does when it runs out of memory" });
    } catch (error) {
      owner.send({ failure: `the engine has failed: ${error}` });
    }
  });
});
