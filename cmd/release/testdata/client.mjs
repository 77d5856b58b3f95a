// Uses the installed npm package. Its folder has car.bundle, Kconfig.bundle, and pigeons.bundle, which is too hard to decide.

import assert from "node:assert/strict";
import { readFileSync, renameSync } from "node:fs";
import { Refusal, load } from "resolvent";

// Until it is put back, any use of the full engine fails.
const fullEngine = "node_modules/resolvent/engine-full.gz";
renameSync(fullEngine, "aside.gz");

const bytes = readFileSync("car.bundle");
const car = await load(bytes);
const replies = await Promise.all([["towbar"], ["towbar", "electric"]].map((assume) => car.ask("consistent", { assume })));
assert.deepEqual(replies.map((reply) => reply.answer), ["yes", "no"]);
assert.deepEqual((await car.ask("implied", { assume: ["towbar"] })).implied, { electric: false, towbar: true, heavy_springs: true });
await assert.rejects(car.ask("implied", { assume: ["towbr"] }), (error) => error instanceof Refusal && error.status === 400 && /towbar/.test(error.message));
const order = { configuration: { towbar: true, electric: true }, product: true };
for (const [query, fields] of Object.entries({ tree: {}, choices: {}, model: {}, cheapest: {}, repair: {}, info: {}, fix: order, why: { formula: "true" } })) {
  assert.equal((await car.ask(query, fields)).answer, "yes", query);
}
const { answer: count } = await car.ask("count");
await assert.rejects(car.ask("marginals"), { code: "ENOENT" });
assert.equal((await car.ask("count")).answer, count);

await assert.rejects(load(bytes.subarray(0, bytes.length / 2)), Refusal);
await assert.rejects(load("car.bundle"), TypeError);

const pigeons = await load(readFileSync("pigeons.bundle"));
const hard = { assume: ["1"] };
for (const query of ["consistent", "count"]) {
  assert.match((await pigeons.ask(query, { ...hard, timeout: "100ms" })).reason, /timed out/);
}
await assert.rejects(pigeons.ask("consistent", hard, { signal: AbortSignal.timeout(100) }), { name: "TimeoutError" });
assert.equal((await pigeons.ask("consistent", { assume: ["-1"] })).answer, "yes");
const unanswered = pigeons.ask("consistent", hard);
setTimeout(() => pigeons.close(), 50);
await assert.rejects(unanswered, /closed/);

// Each of these is the first to need the full engine, in a copy of the module that has not fetched it.
renameSync("aside.gz", fullEngine);
const fresh = async (/** @type {string} */ copy, bundle = bytes) => (await import(`./node_modules/resolvent/index.js?${copy}`)).load(bundle);
const xml = '<configuration><feature name="towbar" manual="selected"/></configuration>';
assert.equal((await (await fresh("xml")).ask("implied", { assume_file: ["a"], files: { a: xml } })).implied.electric, false);
const menus = await fresh("kconfig", readFileSync("Kconfig.bundle"));
assert.match((await menus.ask("merge", { configuration: "", output: true })).output, /CONFIG_A=y/);
assert.equal((await car.ask("sample")).models.length, 1);
await assert.rejects(car.ask("modls"), { status: 404 });
await assert.rejects(car.ask("diff", { arguments: ["van"] }), /needs a second/);
car.close();
await assert.rejects(car.ask("count"), /closed/);

await load(bytes); // and Node exits, though this is not closed
