// The panel's cards on the current option, on a refusal, on a conflict, and on the choices made.

import { box, markImpossible, oppositeWish, stateWord, valueControl } from "./controls.js";
import { button, element, few, fill, icon } from "./dom.js";
import { explanation } from "./explanation.js";
import { formatAmount } from "./figures.js";
import { helpOf } from "./outline.js";
import { isOn, writtenOf } from "./situation.js";

/**
 * @import {Wish} from "./controls.js"
 * @import {Page} from "./dom.js"
 * @import {Entry, Variable} from "./outline.js"
 * @import {Situation, State} from "./situation.js"
 *
 * @typedef {object} Actions
 * @property {(entry: Entry, value: boolean | string | null) => void} set
 * @property {(gone: string[], wish?: Wish, entry?: Entry) => void} giveUp some choices, perhaps for a wish, which may decide an option anew
 * @property {() => string} attribute
 * @property {(entry: Entry) => void} reveal
 */

/** More choices of single options than this are only counted. The filter "Chosen" lists them all. */
const mostChips = 40;

/** Milliseconds; somewhat more than lie between the repeats of a key. */
const hurry = 100;

/** @type {[State, string][]} */
const legend = [
  ["chosen", "You chose it."],
  ["excluded", "You excluded it."],
  ["forced", "Every product that is left has it."],
  ["impossible", "No product that is left has it."],
  ["on", "The product that was loaded or completed has it."],
];

export class Panel {
  #page;
  #actions;
  #optionWork = new AbortController();
  #conflictWork = new AbortController();
  #refusalWork = new AbortController();
  #lastShown = 0;
  /** @type {{entry: Entry | null, look: string}} what the card on the current option shows */
  #drawn = { entry: null, look: "" };
  /** @type {Entry | null} whose refusal is on show */
  #refused = null;

  /**
   * @param {Page} page
   * @param {Actions} actions
   */
  constructor(page, actions) {
    this.#page = page;
    this.#actions = actions;
  }

  /**
   * @param {Situation} situation
   * @param {Entry | null} entry
   */
  showOption(situation, entry) {
    const card = this.#page.byId("detail");
    // The reply to an earlier step must not end a text that is half typed. A reason depends on all choices, so it is drawn anew.
    const look = entry ? JSON.stringify([situation.of(entry), situation.shows(entry), !situation.base]) : "";
    const isTyping = card.querySelector("input")?.matches(":focus") && !card.querySelector(".explanation");
    if (entry && isTyping && entry === this.#drawn.entry && look === this.#drawn.look) return;
    this.#drawn = { entry, look };
    this.#optionWork.abort();
    this.#optionWork = new AbortController();
    const { signal } = this.#optionWork;
    const ready = this.#pause();
    this.#page.rescueFocus(card, card);
    if (!entry) {
      const marks = legend.slice(0, situation.base ? undefined : -1).flatMap(([state, meaning]) => [box(state), element("span", "", meaning)]);
      return fill(card, element("h2", "note", "Pick an option to see why it is as it is"), element("div", "legend", ...marks));
    }
    const { variable } = entry;
    const standing = situation.of(entry);
    const { state } = standing;
    const follows = state === "forced" || state === "impossible";
    const wish = variable && follows && (variable.hasBox || standing.forcedValue !== undefined) && oppositeWish(variable, standing);
    const isHidden = situation.base && variable && !situation.shows(entry);
    const help = element("p", "help");
    help.hidden = true;
    fill(
      card,
      element("div", "", element("div", "spread", element("h2", "", entry.label), variable && element("span", `state ${state}`, stateWord(standing))), facts(entry)),
      variable && (variable.hasValue || !follows) && this.#controls(situation, entry, variable),
      (standing.isLocked || isHidden) && element("p", "note", "Other options decide this one. If you change it, they change too."),
      wish && explanation({ situation, choices: situation.choices, wish: { ...wish, formula: wish.written }, giveUp: (gone) => this.#actions.giveUp(gone, wish), signal }, ready),
      help,
    );
    this.#hideRepeatedReason();
    ready.then(() => helpOf(situation.outline, entry, signal)).then(
      (text) => Object.assign(help, { textContent: text, hidden: !text, tabIndex: 0 }),
      () => {}, // the option is usable without
    );
    if (wish && this.#page.byId("refusal").hidden) card.scrollIntoView({ block: "nearest" });
  }

  /**
   * Tells why a wish was not granted.
   * @param {Entry} entry
   * @param {Wish} wish
   * @param {Situation | string} failed the situation whose last choice it is, or a sentence
   */
  showRefusal(entry, wish, failed) {
    const signal = this.#clearRefusal();
    const last = typeof failed === "string" ? undefined : failed.choices.at(-1);
    /** @param {string[]} gone */
    const giveUp = (gone) => this.#actions.giveUp(gone, wish, entry);
    const reason =
      typeof failed === "string" || !last
        ? element("p", "", String(failed))
        : explanation({ situation: failed, choices: failed.choices.slice(0, -1), wish: { ...last, goal: wish.goal }, giveUp, signal });
    const asked = typeof failed !== "string" && last?.variable ? failed.describe(last.formula).text : entry.label;
    this.#page.byId("refusal-title").textContent = `Not possible: ${asked}`;
    fill(this.#page.byId("refusal-reason"), reason);
    this.#page.byId("refusal").hidden = false;
    this.#refused = entry;
    this.#hideRepeatedReason();
  }

  hideRefusal() {
    this.#clearRefusal();
    this.#page.rescueFocus(this.#page.byId("refusal"));
    this.#page.byId("refusal").hidden = true;
    this.#refused = null;
    this.#hideRepeatedReason();
  }

  /** For an option without values, a refusal has the same reason as its own card. */
  #hideRepeatedReason() {
    const reason = this.#page.byId("detail").querySelector(".explanation");
    reason?.toggleAttribute("hidden", this.#refused === this.#drawn.entry && !this.#refused?.variable?.hasValue);
  }

  #clearRefusal() {
    this.#refusalWork.abort();
    this.#refusalWork = new AbortController();
    this.#page.rescueFocus(this.#page.byId("refusal-reason"));
    fill(this.#page.byId("refusal-reason"));
    return this.#refusalWork.signal;
  }

  close() {
    for (const work of [this.#optionWork, this.#conflictWork, this.#refusalWork]) work.abort();
  }

  /**
   * Waits a moment if options come in quick succession, as under a key that is held down,
   * so that the server is asked only about the last.
   * @returns {Promise<void>}
   */
  #pause() {
    const isHurried = performance.now() - this.#lastShown < hurry;
    this.#lastShown = performance.now();
    return new Promise((resolve) => (isHurried ? setTimeout(resolve, hurry) : resolve()));
  }

  /**
   * @param {Situation} situation
   * @param {Entry} entry
   * @param {Variable} variable
   */
  #controls(situation, entry, variable) {
    const standing = situation.of(entry);
    const { state } = standing;
    /** @param {boolean | string | null} value */
    const set = (value) => this.#actions.set(entry, value);
    const value = variable.hasValue && valueControl(entry, variable, standing, set);
    if (value instanceof HTMLSelectElement) markImpossible(value, entry, situation, this.#actions.attribute());
    const isOwn = state === "chosen" || state === "excluded";
    const takeBack = isOwn && button("", () => set(null), situation.base ? "Take back" : "Leave open");
    const named = variable.suggestions.length > 0 && element("p", "note", `The rules mention ${few(variable.suggestions.map((text) => `“${text}”`), 8)}.`);
    if (!variable.hasBox || variable.off) return element("div", "controls", value, !variable.values && takeBack, named);
    return element(
      "div",
      "controls",
      !isOn(state) && button(state === "open" ? "primary" : "", () => set(true), icon("yes"), "Choose"),
      state !== "excluded" && state !== "off" && button("", () => set(false), icon("no"), "Exclude"),
      takeBack,
      value,
      named,
    );
  }

  /** @param {Situation} situation */
  showConflict(situation) {
    this.#conflictWork.abort();
    this.#conflictWork = new AbortController();
    const card = this.#page.byId("conflict");
    this.#page.rescueFocus(card);
    card.hidden = situation.consistent;
    if (situation.consistent) return fill(card);
    const title = situation.choices.length ? "These choices conflict" : "The rules allow no product";
    const question = { situation, choices: situation.choices, giveUp: this.#actions.giveUp, signal: this.#conflictWork.signal };
    fill(card, element("h2", "", title), explanation(question));
  }

  /** @param {Situation} situation */
  showChoices(situation) {
    const { choices, base } = situation;
    const [list, reset] = [this.#page.byId("choices"), this.#page.byId("reset")];
    for (const going of [list, reset]) this.#page.rescueFocus(going);
    // A requirement such as a budget has no row, so it always has a chip.
    const { requirements = [], options = [] } = Object.groupBy(choices, ({ variable }) => (variable === undefined ? "requirements" : "options"));
    const chips = [...requirements, ...options.slice(-mostChips)].map((choice) => {
      const { text, entry, negative } = situation.describe(writtenOf(choice));
      const remove = button("", () => this.#actions.giveUp([writtenOf(choice)]), icon("no"));
      remove.ariaLabel = `Take back ${text}`;
      const name = entry ? button("", () => this.#actions.reveal(entry), text) : element("span", "", text);
      return element("li", negative ? "chip excluded" : "chip", name, remove);
    });
    const earlier = choices.length - chips.length;
    const note = earlier ? `and ${earlier.toLocaleString()} earlier ones` : !choices.length && "None yet.";
    fill(list, ...chips, note && element("li", "note", note));
    reset.hidden = !choices.length && !base;
  }
}

/** @param {Entry} entry */
function facts({ label, variable, amounts }) {
  const texts = amounts.map(({ attribute, amount, value, each }) => `${attribute}${value === undefined ? "" : ` of ${value}`} ${formatAmount(amount)}${each ? " each" : ""}`);
  const all = [variable?.name !== label && variable?.name, ...texts];
  return element("p", "note", all.filter(Boolean).join(" · "));
}
