// Repeats the clicks of the suite embedded through the npm package, and at the route of a server
// that the argument names. It prints their times in nanoseconds, up to the parsed reply. It also
// times the engine alone, without a worker and up to the reply's bytes, as the native code is timed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { moduleOf } from "./package/columns.js";
import { load } from "./package/index.js";
import "./package/wasm_exec.js";

const clicks = JSON.parse(readFileSync(new URL("clicks.json", import.meta.url), "utf8"));

async function timed(ask) {
  const times = [];
  for (const { assume, implied } of clicks) {
    const began = process.hrtime.bigint();
    const reply = await ask({ assume });
    times.push({ time: Number(process.hrtime.bigint() - began) });
    assert.deepEqual(reply.implied, implied);
  }
  return times;
}

async function timedAlone(bundle) {
  const columns = new Uint8Array(gunzipSync(readFileSync(new URL("package/engine-small.gz", import.meta.url))));
  const go = new globalThis.Go();
  let settle;
  const answer = (_status, address, size) => settle({ ended: process.hrtime.bigint(), address, size });
  const answerTo = (call) =>
    new Promise((resolve) => {
      settle = resolve;
      call();
    });
  const { instance } = await WebAssembly.instantiate(moduleOf(columns.buffer), { ...go.importObject, resolvent: { answer } });
  const [loadBundle, ask] = await new Promise((resolve) => {
    globalThis.resolventStarted = (...functions) => resolve(functions);
    go.run(instance);
  });
  await answerTo(() => loadBundle(bundle));
  const times = [];
  for (const { assume, implied } of clicks) {
    const body = JSON.stringify({ assume });
    const began = process.hrtime.bigint();
    const { ended, address, size } = await answerTo(() => ask("implied", body));
    times.push({ time: Number(ended - began) });
    assert.deepEqual(JSON.parse(Buffer.from(instance.exports.mem.buffer, address, size).toString()).implied, implied);
  }
  return times;
}

const bundle = readFileSync(new URL("theory.bundle", import.meta.url));
const alone = await timedAlone(bundle);
const theory = await load(bundle);
const engine = await timed((body) => theory.ask("implied", body));
const served = await timed(async (body) => (await fetch(process.argv[2], { method: "POST", body: JSON.stringify(body) })).json());
console.log(JSON.stringify({ alone, engine, served }));
