// The plans that one theory has had, for Undo and Redo.

/** @import {Plan} from "./situation.js" */

/** @type {Plan} */
export const noPlan = { choices: [], base: null };

/**
 * @param {Plan} a
 * @param {Plan} b
 */
const isSame = (a, b) => a.base?.content === b.base?.content && a.choices.join("\n") === b.choices.join("\n");

export class Steps {
  plan = noPlan;
  /** @type {Plan[]} */
  undo = [];
  /** @type {Plan[]} */
  redo = [];

  /**
   * Lets the step to another plan be undone. The plan that a theory is first opened with is no step.
   * @param {Plan} next
   * @param {boolean} isOpening
   */
  record(next, isOpening) {
    if (isSame(this.plan, next) || (isOpening && this.plan === noPlan)) return;
    this.undo.push(this.plan);
    this.redo = [];
  }
}
