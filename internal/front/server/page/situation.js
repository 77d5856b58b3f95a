// The user's choices, with all that follows from them. The page deduces nothing itself.
//
// Without a base, the choices narrow down the products, and the rest is open. With one, they are
// wishes to `fix`, and each option has the value that it has in the nearest product that grants them.

import { known } from "./api.js";

/**
 * @import {Choice, FixReply, ImpliedReply} from "./types.js"
 * @import {Wish} from "./controls.js"
 * @import {Entry, Outline, Variable} from "./outline.js"
 *
 * @typedef {{name: string, content: string}} Base A product's file, in base64. One that was completed has no name.
 * @typedef {{choices: string[], base: Base | null}} Plan All that the user has decided. A choice is a formula, or NAME="any text".
 *
 * @typedef {"open" | "chosen" | "excluded" | "forced" | "impossible" | "on" | "off"} State The last two come from the base.
 *
 * @typedef {object} Standing What has become of an option.
 * @property {State} state
 * @property {string} [value] of a variable with values, if it has one
 * @property {string} [forcedValue] the same, if the choices leave no other
 * @property {string[]} [remaining] its values, if it has lost some and several are left
 * @property {boolean} [isLocked] whether other options of the product hold it at its value
 */

/** Thrown when the theory has been compiled anew since its outline was fetched. */
export class Outdated extends Error {}

/** @param {State} state */
export const isOn = (state) => state === "chosen" || state === "forced" || state === "on";

/** @param {Standing} standing */
export const shownState = ({ state, isLocked }) => (isLocked ? "forced" : state);

/** @param {Choice} choice */
export const writtenOf = ({ written, formula }) => written ?? formula;

/** The base from which Kconfig's defaults follow. */
export const emptyBase = { name: "", content: "" };

/**
 * Asks for the product nearest to a base that has the choices.
 * @param {Outline} outline
 * @param {Base} base
 * @param {Choice[]} choices
 * @param {AbortSignal} signal
 * @param {string} [timeout]
 */
export function fix({ ask, hasMenus }, base, choices, signal, timeout) {
  const name = base.name || "product";
  const body = { files_base64: { [name]: base.content }, product: true, timeout };
  const assume = choices.map((choice) => choice.formula);
  if (!hasMenus) return ask("fix", { ...body, arguments: [name], assume, complete: true, concrete: true, ignore_unknown: true }, signal);
  // With no wish at all, fix would win back the lines that menuconfig drops.
  return ask("fix", { ...body, arguments: [name, "true", ...choices.map(writtenOf)], output: true }, signal);
}

export class Situation {
  #own;
  #implied;
  #remaining;
  /** @type {Map<string, boolean | string> | null} what the product has, if there is one */
  #product;
  #shown;
  #locked;
  /** @type {(Standing | undefined)[]} by entry, as they are asked for */
  #standings;
  /** @type {Map<Entry, Promise<string[] | undefined>>} */
  #possible = new Map();
  #work = new AbortController();

  /**
   * @param {Outline} outline
   * @param {Base | null} base
   * @param {Choice[]} choices
   * @param {Pick<ImpliedReply, "implied" | "remaining">} deduced
   * @param {Omit<FixReply, "warnings"> & {warnings: string} | null} fixed without a base, it only tells which comments show
   */
  constructor(outline, base, choices, { implied, remaining = {} }, fixed) {
    this.outline = outline;
    this.base = base;
    this.choices = choices;
    this.formulas = choices.map((choice) => choice.formula);
    /** @type {Plan} */
    this.plan = { choices: choices.map(writtenOf), base };
    this.fixed = base ? fixed : null;
    this.consistent = (base ? fixed?.product : implied) !== undefined;
    this.#own = Map.groupBy(choices, (choice) => choice.variable);
    this.#standings = new Array(outline.entries.length);
    this.#implied = new Map(Object.entries(implied ?? {}));
    this.#remaining = new Map(Object.entries(remaining));
    const product = this.fixed?.product;
    this.#product = product ? new Map(Object.entries(product.values ?? {})) : null;
    for (const name of product?.on ?? []) this.#product?.set(name, true);
    this.#shown = new Set(fixed?.product?.shown);
    this.#locked = new Set(product?.locked);
  }

  /**
   * Asks what follows from a plan.
   * @param {Outline} outline
   * @param {Plan} plan
   * @param {AbortSignal} signal
   */
  static async after(outline, { choices: written, base }, signal) {
    const read = known(await outline.ask("choices", { written }, signal));
    // Two texts for one option may have one formula, and so would not conflict. The later one counts.
    const choices = [...new Map(read.choices?.map((choice) => [choice.written ? `${choice.variable}=` : choice.formula, choice])).values()];
    const [deduced, fixed] = await Promise.all([
      base && outline.hasMenus ? null : outline.ask("implied", { assume: choices.map((choice) => choice.formula) }, signal).then(known),
      base ? fix(outline, base, choices, signal).then(known) : outline.hasComments ? fix(outline, emptyBase, choices, signal, "2s") : null,
    ]);
    if ([read, deduced, fixed].some((reply) => reply && reply.revision !== outline.revision)) throw new Outdated();
    return new Situation(outline, base, choices, deduced ?? {}, fixed);
  }

  /** Stops the questions that were asked for its sake. */
  leave() {
    this.#work.abort();
  }

  /**
   * Tells whether an entry has a row without being sought.
   * @param {Entry} entry
   */
  shows(entry) {
    const asInMenuconfig = entry.kind === "comment" || (this.#product && this.outline.hasMenus);
    return asInMenuconfig ? this.#shown.has(entry.index) : !entry.isInternal;
  }

  /**
   * @param {Entry} entry
   * @returns {Standing}
   */
  of(entry) {
    return (this.#standings[entry.index] ??= entry.variable ? this.#standingOf(entry.variable) : { state: "open" });
  }

  /**
   * @param {Variable} variable
   * @returns {Standing}
   */
  #standingOf({ name, off, hasBox, classes }) {
    const made = this.#own.get(name);
    const own = made?.findLast((choice) => choice.value === undefined || !choice.negated);
    const isOwn = own || made?.some((choice) => choice.value === off); // as in X!=n
    const remaining = this.#remaining.get(name);
    const implied = this.#implied.get(name);
    const forcedValue = typeof implied === "string" && !classes.includes(implied) ? implied : undefined;
    const mustBeOn = typeof implied === "string" || (off !== undefined && remaining?.includes(off) === false);
    const forced = forcedValue ?? (implied === false ? false : (hasBox && (implied === true || mustBeOn)) || undefined);
    const inProduct = this.#product ? (this.#product.get(name) ?? off ?? false) : undefined;
    const value = own?.value ?? inProduct ?? forced ?? (own && !own.negated);
    if (value === undefined || (value === true && !hasBox)) return { state: "open", remaining };
    const isOff = value === false || value === off;
    const state = isOwn ? (isOff ? "excluded" : "chosen") : forced !== undefined ? (isOff ? "impossible" : "forced") : isOff ? "off" : "on";
    return { state, value: typeof value === "string" ? value : undefined, forcedValue, remaining, isLocked: state === "on" && this.#locked.has(name) };
  }

  /**
   * Returns the values that the choices about other options leave one, or undefined for all.
   * @param {Entry} entry
   * @returns {Promise<string[] | undefined>}
   */
  async possibleValues(entry) {
    const { state, forcedValue, remaining } = this.of(entry);
    if (state !== "chosen" && state !== "excluded") return forcedValue !== undefined ? [forcedValue] : state === "impossible" ? [] : remaining;
    const body = { arguments: [entry.variable?.term ?? ""], depth: 0, assume: this.without(entry, null).map((choice) => choice.formula) };
    const possible =
      this.#possible.get(entry) ??
      this.outline.ask("tree", body, this.#work.signal).then(
        ({ variables: [found] = [] }) => (typeof found?.value === "string" ? [found.value] : found?.remaining),
        () => undefined, // to pick a value still tells
      );
    this.#possible.set(entry, possible);
    return possible;
  }

  /**
   * Returns the choices that stay if an option is decided anew. As with radio
   * buttons, to choose an alternative takes back the choice of another.
   * @param {Entry} entry
   * @param {Wish | null} wish
   */
  without(entry, wish) {
    const rivals = wish?.selects && entry.isAlternative ? (entry.parent?.children ?? []) : [];
    const dropped = [entry, ...rivals.filter((rival) => rival.group === entry.group && this.of(rival).state === "chosen")];
    const names = new Set(dropped.flatMap(({ variable }) => (variable ? [variable.name] : [])));
    return this.choices.filter(({ variable }) => variable === undefined || !names.has(variable));
  }

  /** Returns one entry for each variable that is open, or is on and lacks a value. */
  undecided() {
    return [...this.outline.variables.values()].filter((entry) => {
      const { state, value } = this.of(entry);
      return state === "open" || (entry.variable?.hasValue && value === undefined && isOn(state));
    });
  }

  /** Returns what is decided, as a configuration in JSON has it. */
  values() {
    const decided = [...this.outline.variables].filter(([, entry]) => this.of(entry).state !== "open");
    return Object.fromEntries(decided.map(([name, entry]) => [name, this.of(entry).value ?? isOn(this.of(entry).state)]));
  }

  /**
   * Returns the variables that stand otherwise than they did. Between two products, only their values count.
   * @param {Situation} before
   */
  changesSince(before) {
    return [...this.outline.variables.values()].filter((entry) => {
      const [was, is] = [before.of(entry), this.of(entry)];
      if (this.base) return isOn(was.state) !== isOn(is.state) || was.value !== is.value;
      return was.state !== is.state || was.value !== is.value || was.remaining?.join() !== is.remaining?.join();
    });
  }

  /**
   * Words one of the choices for people. Its subject is what it asks for or, if it is negative, rules out.
   * @param {string} cited as a formula, or as it is written
   */
  describe(cited) {
    const choice = this.choices.find((choice) => choice.formula === cited || choice.written === cited);
    const entry = choice?.variable === undefined ? undefined : this.outline.variables.get(choice.variable);
    if (!choice || !entry?.variable) return { choice, text: cited, subject: cited, negative: false };
    const { name, off, isText } = entry.variable;
    const isWhole = choice.value === undefined || choice.value === off;
    const negative = Boolean(choice.negated) !== (choice.value !== undefined && isWhole);
    const subject = isWhole ? name : `${name} = ${isText ? `“${choice.value}”` : choice.value}`;
    return { choice, entry, text: negative ? `not ${subject}` : subject, subject, negative };
  }
}
