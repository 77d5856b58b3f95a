// Trying plans on a theory, which may have changed since they were made.

import { isBadQuestion } from "./api.js";
import { Outdated, Situation, writtenOf } from "./situation.js";

/**
 * @import {Wish} from "./controls.js"
 * @import {Entry, Outline} from "./outline.js"
 * @import {Plan} from "./situation.js"
 */

/**
 * Asks what would follow from a wish.
 * @param {Situation} now
 * @param {Entry | undefined} entry the option that it decides anew
 * @param {Wish | null} wish
 * @param {AbortSignal} signal
 * @param {string[]} [gone] the choices that are given up for it
 */
export function attempt(now, entry, wish, signal, gone = []) {
  const kept = (entry ? now.without(entry, wish) : now.choices).map(writtenOf).filter((choice) => !gone.includes(choice));
  const choices = wish ? [...kept, wish.written] : kept;
  return Situation.after(now.outline, { choices, base: now.base }, signal);
}

/**
 * Tells whether a question failed because the theory has changed.
 * @param {Outline} outline
 * @param {unknown} error
 * @param {AbortSignal} signal
 */
export async function isOutdated({ ask, revision }, error, signal) {
  return error instanceof Outdated || (isBadQuestion(error) && (await ask("choices", {}, signal)).revision !== revision);
}

/**
 * Returns a plan without the choices that the theory cannot read, which it finds by halving.
 * @param {Outline} outline
 * @param {Plan} plan
 * @param {AbortSignal} signal
 */
export async function readablePart({ ask }, plan, signal) {
  /** @type {(written: string[]) => Promise<string[]>} */
  const unreadable = async (written) => {
    try {
      if (written.length) await ask("choices", { written }, signal);
      return [];
    } catch (error) {
      if (!isBadQuestion(error)) throw error;
      const half = written.length >> 1;
      return half ? [...(await unreadable(written.slice(0, half))), ...(await unreadable(written.slice(half)))] : written;
    }
  };
  const lost = await unreadable(plan.choices);
  return { plan: { ...plan, choices: plan.choices.filter((choice) => !lost.includes(choice)) }, lost };
}
