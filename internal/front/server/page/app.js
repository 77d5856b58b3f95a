// The configurator. Its whole state is a theory's name and a plan: some choices, and perhaps a product to start from.

import { Connection, isBadQuestion } from "./api.js";
import { showChanges } from "./changes.js";
import { wishFor } from "./controls.js";
import { Panel } from "./detail.js";
import { Page, few, fill, messageOf } from "./dom.js";
import { Steps, noPlan } from "./history.js";
import { fetchOutline } from "./outline.js";
import { attempt, isOutdated, readablePart } from "./plans.js";
import { completed, planIn, saveChoices, saveProduct } from "./product.js";
import { Queue } from "./queue.js";
import { Situation } from "./situation.js";
import { Summary } from "./summary.js";
import { Tree } from "./tree.js";

/**
 * @import {Transport} from "./api.js"
 * @import {Wish} from "./controls.js"
 * @import {Entry} from "./outline.js"
 * @import {Plan} from "./situation.js"
 *
 * @typedef {Plan & {theory: string}} State
 *
 * @typedef {object} Outcome
 * @property {string[]} assume the choices, as any query takes them
 * @property {boolean} consistent
 * @property {Record<string, boolean | string>} values of the options that are decided
 *
 * @typedef {State & Outcome} Change
 *
 * @typedef {object} Options
 * @property {Transport} transport
 * @property {(change: Change) => void} [onChange] is called after each step, and when a theory has been opened
 */

/**
 * Brings the element #configurator of index.html to life. It shows nothing until it is opened.
 * @param {Document | ShadowRoot} root which holds that element
 * @param {Options} options
 */
export const mount = (root, options) => new Configurator(new Page(root), options);

class Configurator {
  #page;
  #connection;
  #onChange;
  #queue;
  #tree;
  #panel;
  #summary;
  /** @type {Situation | null} */
  #shown = null;
  /** @type {Map<string, Steps>} by theory */
  #steps = new Map();
  /** @type {{entry: Entry, wish: Wish} | null} the refusal on show, if other choices may lift it */
  #refused = null;
  #listening = new AbortController();

  /**
   * @param {Page} page
   * @param {Options} options
   */
  constructor(page, { transport, onChange }) {
    this.#page = page;
    this.#onChange = onChange;
    this.#queue = new Queue(page, () => {
      if (this.#shown) page.byId("theories", HTMLSelectElement).value = this.#shown.outline.theory; // after a switch that failed
    });
    this.#connection = new Connection(transport, (trouble) => this.#queue.showTrouble(trouble));
    /** @type {(entry: Entry, value: boolean | string | null) => void} */
    const set = (entry, value) => this.#changeInSight((now, signal) => this.#set(now, entry, value, signal));
    this.#tree = new Tree(page, {
      set,
      inspect: (entry) => this.#shown && this.#panel.showOption(this.#shown, entry),
      enterPanel: () => page.byId(page.byId("refusal").hidden ? "detail" : "refusal").focus(),
    });
    this.#panel = new Panel(page, {
      set,
      giveUp: (gone, wish, entry) => this.#changeInSight(async (now, signal) => this.#advance(await attempt(now, entry, wish ?? null, signal, gone))),
      reveal: (entry) => this.#tree.reveal(entry),
      attribute: () => this.#summary.attribute,
    });
    this.#summary = new Summary(page, (attribute) => this.#tree.showAmounts(attribute));
    this.#listen();
  }

  /**
   * Shows a theory, by default the first, with a plan.
   * @param {Partial<State>} [state]
   */
  open({ theory, choices = [], base = null } = {}, remark = "") {
    return this.#queue.add(async (signal) => {
      const names = await this.#connection.theories(signal);
      const list = this.#page.byId("theories");
      fill(list, ...names.map((name) => new Option(name, name)));
      list.hidden = names.length < 2;
      this.#page.byId("blank").hidden = names.length > 0;
      if (!names.length) return;
      if (theory === undefined || names.includes(theory)) return this.#open(theory ?? names[0], { choices, base }, signal, remark);
      const other = this.#shown?.outline.theory ?? names[0];
      await this.#open(other, this.#stepsOf(other).plan, signal, `The link is for “${theory}”, which is not offered here.`);
    });
  }

  /** Ends all its work. */
  close() {
    this.#queue.close();
    this.#listening.abort();
    this.#shown?.leave();
    this.#shown = null;
    this.#panel.close();
    this.#summary.close();
  }

  #listen() {
    const page = this.#page;
    const options = { signal: this.#listening.signal };
    const [theories, file] = [page.byId("theories", HTMLSelectElement), page.byId("file", HTMLInputElement)];
    const clicks = {
      undo: () => this.#retrace("undo", "redo"),
      redo: () => this.#retrace("redo", "undo"),
      reset: () => this.#adopt(() => noPlan),
      reopen: () => this.#adopt(() => ({ base: null })),
      complete: () => this.#change(async (now, signal) => this.#advance(await completed(now, this.#summary.attribute, signal))),
      load: () => file.click(),
      save: () => this.#save(),
      stop: () => this.#queue.stop(),
      "notice-close": () => page.notify(""),
      "refusal-close": () => this.#dismissRefusal(),
    };
    for (const [id, act] of Object.entries(clicks)) page.byId(id).addEventListener("click", act, options);
    const load = () => {
      const picked = file.files?.[0];
      file.value = ""; // so that the same file can be loaded again
      if (picked) this.#change((now, signal) => this.#load(now, picked, signal));
    };
    const switchTheory = () => {
      const theory = theories.value;
      this.#queue.add((signal) => this.#open(theory, this.#stepsOf(theory).plan, signal));
    };
    /** @param {Event} event */
    const submit = (event) => {
      event.preventDefault();
      this.#change((now, signal) => this.#require(now, signal));
    };
    file.addEventListener("change", load, options);
    theories.addEventListener("change", switchTheory, options);
    page.byId("require").addEventListener("submit", submit, options);
    page.byId("formula").addEventListener("input", () => fill(page.byId("formula-error")), options);
    page.root.addEventListener("keydown", (event) => event instanceof KeyboardEvent && this.#press(event), options);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const key = event.key.toLowerCase();
    const isCommand = event.ctrlKey || event.metaKey;
    const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "radio";
    if (this.#page.root.querySelector("dialog[open]") || (isTyping && (key !== "escape" || event.target.type === "search"))) return;
    if (isCommand && (key === "y" || (key === "z" && event.shiftKey))) this.#retrace("redo", "undo");
    else if (isCommand && key === "z") this.#retrace("undo", "redo");
    else if (key === "/" && !isCommand) this.#page.byId("search").focus();
    else if (key === "escape" && event.target === this.#page.byId("tree")) this.#dismissRefusal();
    else if (key === "escape") this.#page.byId("tree").focus();
    else return;
    event.preventDefault();
  }

  /** @param {(now: Situation, signal: AbortSignal) => Promise<void>} task */
  #change(task) {
    this.#queue.add(async (signal) => {
      const now = this.#shown;
      if (!now) return;
      try {
        await task(now, signal);
      } catch (error) {
        if (!(await isOutdated(now.outline, error, signal))) throw error;
        await this.#open(now.outline.theory, now.plan, signal, "What is on offer has changed, and has been loaded again. Please repeat your last step.");
      }
    });
  }

  /**
   * Makes a change that concerns the options in sight, unless another theory has taken their place by its turn.
   * @param {(now: Situation, signal: AbortSignal) => Promise<void>} task
   */
  #changeInSight(task) {
    const outline = this.#shown?.outline;
    this.#change(async (now, signal) => (now.outline === outline ? task(now, signal) : undefined));
  }

  /** @param {(plan: Plan) => Partial<Plan>} alter */
  #adopt(alter) {
    this.#change(async ({ outline, plan }, signal) => this.#advance(await Situation.after(outline, { ...plan, ...alter(plan) }, signal)));
  }

  /** @param {string} theory */
  #stepsOf(theory) {
    const steps = this.#steps.get(theory) ?? new Steps();
    this.#steps.set(theory, steps);
    return steps;
  }

  /**
   * Goes on to another situation, as a step that can be undone.
   * @param {Situation} next
   */
  #advance(next) {
    this.#stepsOf(next.outline.theory).record(next.plan, next.outline !== this.#shown?.outline);
    this.#show(next);
  }

  /**
   * @param {"undo" | "redo"} from
   * @param {"undo" | "redo"} to
   */
  #retrace(from, to) {
    this.#change(async (now, signal) => {
      const steps = this.#stepsOf(now.outline.theory);
      const plan = steps[from].at(-1);
      if (!plan) return;
      const next = await Situation.after(now.outline, (await readablePart(now.outline, plan, signal)).plan, signal);
      steps[from].pop();
      steps[to].push(now.plan);
      this.#show(next);
    });
  }

  /** @param {Situation} next */
  #show(next) {
    const page = this.#page;
    const { outline, plan, formulas, consistent } = next;
    const steps = Object.assign(this.#stepsOf(outline.theory), { plan });
    const changed = showChanges(page, this.#shown, next, (entry) => this.#tree.reveal(entry));
    this.#shown?.leave();
    this.#shown = next;
    page.byId("main").hidden = false;
    this.#tree.show(next, new Set(changed));
    this.#summary.show(next);
    this.#panel.showConflict(next);
    this.#panel.showOption(next, this.#tree.current);
    this.#panel.showChoices(next);
    page.byId("undo", HTMLButtonElement).disabled = !steps.undo.length;
    page.byId("redo", HTMLButtonElement).disabled = !steps.redo.length;
    if (this.#refused) this.#reviewRefusal();
    this.#onChange?.({ theory: outline.theory, ...plan, assume: formulas, consistent, values: next.values() });
  }

  /**
   * Decides an option, or takes back what was decided. If that cannot be, nothing changes, and the panel tells why.
   * @param {Situation} now
   * @param {Entry} entry
   * @param {boolean | string | null} value
   * @param {AbortSignal} signal
   */
  async #set(now, entry, value, signal) {
    const { variable } = entry;
    // A tristate that is turned on is built in, if it can be. In a product, fix finds that out.
    const on = now.base ? true : (now.of(entry).remaining?.at(-1) ?? "y");
    const meant = variable?.off && typeof value === "boolean" ? (value ? on : variable.off) : value;
    const wish = variable && meant !== null ? wishFor(variable, meant) : null;
    const next = await attempt(now, entry, wish, signal).catch(async (error) => {
      if (!isBadQuestion(error) || typeof meant !== "string" || (await isOutdated(now.outline, error, signal))) throw error;
      return `“${meant}” will not do. It takes ${variable?.range}.`;
    });
    if (typeof next !== "string" && (next.consistent || !now.consistent || !wish)) {
      if (this.#page.byId("refusal").dataset.entry === String(entry.index)) this.#dismissRefusal();
      return this.#advance(next);
    }
    if (!wish) return;
    this.#refused = typeof next === "string" ? null : { entry, wish };
    this.#panel.showRefusal(entry, wish, next);
    this.#page.byId("refusal").dataset.entry = String(entry.index);
    this.#page.byId("refusal").scrollIntoView({ block: "nearest" });
    this.#page.tell(`That is not possible for ${entry.label}. The panel tells why.`);
  }

  /** Keeps the refusal true: its reason may have changed, or gone. */
  #reviewRefusal() {
    this.#change(async (now, signal) => {
      const refused = this.#refused;
      const next = refused && (await attempt(now, refused.entry, refused.wish, signal));
      if (!next || refused !== this.#refused) return;
      if (next.consistent) this.#dismissRefusal();
      else this.#panel.showRefusal(refused.entry, refused.wish, next);
    });
  }

  #dismissRefusal() {
    this.#refused = null;
    this.#panel.hideRefusal();
  }

  /**
   * Shows a theory. What it cannot read of the plan, as from an old link, is left out and named.
   * @param {string} theory
   * @param {Plan} wanted
   * @param {AbortSignal} signal
   */
  async #open(theory, wanted, signal, remark = "") {
    const outline = await fetchOutline(theory, this.#connection.to(theory), signal);
    const { plan, lost } = await readablePart(outline, wanted, signal);
    const remarks = [remark, lost.length && `${few(lost, 5)}: that is not on offer, so it was left out.`];
    const first = await Situation.after(outline, plan, signal).catch((error) => {
      if (!isBadQuestion(error) || !plan.base) throw error;
      remarks.push(`The product to start from was left out: ${messageOf(error)}`);
      return Situation.after(outline, { ...plan, base: null }, signal);
    });
    this.#dismissRefusal();
    fill(this.#page.byId("formula-error"));
    this.#page.notify(remarks.filter(Boolean).join(" "));
    this.#advance(first);
    const terms = first.undecided().flatMap(({ variable, isInternal }) => (variable?.hasBox && !isInternal ? [variable.term] : []));
    const [one = "a", another = "b"] = terms.filter((term) => term.length <= 10);
    const { attribute } = this.#summary;
    const example = /^\w+$/.test(attribute) ? `A budget, such as sum(${attribute}) <= 1500` : `A formula, such as ${one} | ${another}`;
    this.#page.byId("formula", HTMLInputElement).placeholder = example;
  }

  /**
   * @param {Situation} now
   * @param {File} file
   * @param {AbortSignal} signal
   */
  async #load(now, file, signal) {
    const read = await planIn(now, file, signal);
    const next = await Situation.after(now.outline, read.plan, signal);
    const fixed = next.base === now.base ? null : next.fixed;
    const { set = [], follows = [] } = fixed?.fixes?.[0] ?? {};
    const warnings = fixed?.warnings ?? read.warnings;
    const misfits = [...set, ...follows.filter(({ line }) => line)].map(({ name }) => name);
    const limits = next.choices.length ? "the rules and what you require" : "the rules";
    this.#page.notify([misfits.length && `To fit ${limits}, these differ from ${file.name}: ${few(misfits, 8)}.`, warnings].filter(Boolean).join(" "));
    this.#advance(next);
  }

  async #save() {
    if (!this.#shown) return;
    this.#page.byId("save-product", HTMLButtonElement).disabled = !this.#shown.consistent;
    const what = await this.#page.showDialog("saving");
    // The choices need no engine, so they can be saved while it is away.
    if (what === "choices" && this.#queue.trouble) return saveChoices(this.#shown);
    if (what === "choices") this.#change(async (now) => saveChoices(now));
    if (what === "product") this.#change(async (now, signal) => saveProduct(await completed(now, this.#summary.attribute, signal)));
  }

  /**
   * @param {Situation} now
   * @param {AbortSignal} signal
   */
  async #require({ outline, plan }, signal) {
    const [field, note] = [this.#page.byId("formula", HTMLInputElement), this.#page.byId("formula-error")];
    if (!field.value.trim()) return;
    try {
      this.#advance(await Situation.after(outline, { ...plan, choices: [...plan.choices, field.value] }, signal));
      field.value = "";
    } catch (error) {
      if (!isBadQuestion(error)) throw error;
      note.textContent = messageOf(error);
      note.scrollIntoView({ block: "nearest" });
    }
  }
}
