// Changes are made one after the other, each to the result of the last, however fast the clicks come.
// The page says so if that takes long, or if the server is away.

import { messageOf } from "./dom.js";

/** @import {Page} from "./dom.js" */

/** Milliseconds of work after which the page says that it is working. */
const moment = 400;

export class Queue {
  #page;
  #onIdle;
  #last = Promise.resolve();
  #length = 0;
  #work = new AbortController();
  #isSlow = false;
  /** Why questions wait, or "". */
  trouble = "";

  /**
   * @param {Page} page
   * @param {() => void} onIdle is called whenever the last task has ended
   */
  constructor(page, onIdle) {
    this.#page = page;
    this.#onIdle = onIdle;
  }

  /**
   * Runs a task after those before it. What it throws becomes the page's notice.
   * @param {(signal: AbortSignal) => Promise<void>} task
   */
  add(task) {
    const { signal } = this.#work;
    const timer = setTimeout(() => {
      this.#isSlow = true;
      this.#show();
    }, moment);
    this.#length++;
    this.#show();
    this.#last = this.#last
      .then(() => (signal.aborted ? undefined : task(signal)))
      .catch((error) => (signal.aborted ? this.#page.tell("Stopped. Nothing has changed.") : this.#page.notify(messageOf(error))))
      .finally(() => {
        clearTimeout(timer);
        if (--this.#length === 0) {
          this.#isSlow = false;
          this.#onIdle();
        }
        this.#show();
      });
    return this.#last;
  }

  /** Ends the tasks that there are. */
  stop() {
    this.#work.abort();
    this.#work = new AbortController();
  }

  /** Ends them, and all later ones. */
  close() {
    this.#work.abort();
  }

  /** @param {string} trouble */
  showTrouble(trouble) {
    this.trouble = trouble;
    this.#show();
  }

  #show() {
    const page = this.#page;
    page.byId("main").ariaBusy = String(this.#length > 0);
    page.byId("working-text").textContent = this.trouble || (this.#isSlow ? "Working…" : "");
    page.byId("working").hidden = !this.trouble && !this.#isSlow;
    page.byId("stop").hidden = !this.#length || page.byId("main").hidden;
  }
}
