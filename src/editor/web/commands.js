// The user's commands, carried out in the order in which they were given.
//
// An edit on the tiles is made by the engine, so the text changes some time after its key. Whatever
// reads the text or replaces it therefore has to go through this queue.

export class Commands {
  /** @param {(message: string) => void} onFailure */
  constructor(onFailure) {
    this.onFailure = onFailure;
    /** @type {(() => unknown)[]} The first is running. */
    this.queue = [];
    /** @type {string | null} Why a command failed, until those that waited behind it are done. They must not hide it. */
    this.failure = null;
  }

  get isIdle() {
    return this.queue.length === 0;
  }

  /** @param {() => unknown} command It starts at once if no other is running. If it returns a promise, the next waits for that. */
  async run(command) {
    if (this.queue.push(command) > 1) return;
    for (; this.queue.length; this.queue.shift()) {
      try {
        await this.queue[0]();
      } catch (error) {
        this.failure = error instanceof Error ? error.message : String(error);
        this.onFailure(this.failure);
      }
    }
    this.failure = null;
  }
}
