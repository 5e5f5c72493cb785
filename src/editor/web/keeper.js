// Has the host keep a draft of the present text and of each that was set aside, and drop the rest.

/** @import { Draft, DraftStore, Entry } from "./engine.js" */

/** Milliseconds between checks that the host is there, and still has the drafts. */
const HEARTBEAT = 1000;

/**
 * @param {Draft} a
 * @param {Draft} b
 */
const isSameDraft = (a, b) => a.text === b.text && a.name === b.name && a.input === b.input && a.sides === b.sides;

export class Keeper {
  /**
   * @param {DraftStore} store
   * @param {(draft: Draft) => boolean} isElsewhere Whether a draft is needless, because its text can be had without it.
   * @param {() => void} onChange
   */
  constructor(store, isElsewhere, onChange) {
    this.store = store;
    this.isElsewhere = isElsewhere;
    this.onChange = onChange;
    /** @type {Entry | null} The present text, if it is unsaved. */
    this.own = null;
    /** @type {Entry[]} Texts from before the page opened, and those set aside since. */
    this.offers = [];
    /** @type {Set<Entry>} What the host has, as far as this page knows. */
    this.stored = new Set();
    /** @type {string[] | null} Drafts that cannot be read. Null until the host has listed its drafts. */
    this.unreadable = null;
    /** @type {string | null} Why the host failed the last time. */
    this.trouble = null;
    /** @type {Promise<void>} */
    this.queue = Promise.resolve();
    this.isQueued = false;
    this.isCheckDue = false;
    setInterval(() => {
      this.isCheckDue = true;
      this.schedule();
    }, HEARTBEAT);
  }

  /** @returns {Entry[]} */
  get wanted() {
    return this.own ? [this.own, ...this.offers] : [...this.offers];
  }

  /** @returns {Entry[]} What is nowhere but in this tab. */
  get unkept() {
    return this.wanted.filter(({ id }) => !id);
  }

  /**
   * @param {Draft | null} draft The present text, if it is unsaved.
   * @param {boolean} isAnotherText Whether it took the last one's place, and did not come from it by editing.
   */
  follow(draft, isAnotherText) {
    if (!draft || !this.own || !isSameDraft(draft, this.own.draft)) {
      if (isAnotherText && this.own) this.offers.unshift(this.own);
      // Typing answers no offer, even where it passes through the offer's text.
      const taken = isAnotherText && draft && this.offers.find((offer) => isSameDraft(offer.draft, draft));
      this.own = taken || (draft && { id: null, draft, time: Date.now() });
      this.offers = this.offers.filter((offer) => offer !== taken);
    }
    this.schedule();
  }

  /** @param {Entry} offer */
  discard(offer) {
    this.offers = this.offers.filter((other) => other !== offer);
    this.onChange();
    this.schedule();
  }

  /** One exchange with the host runs at a time, and one more waits for whatever has changed by then. */
  schedule() {
    if (this.isQueued) return;
    this.isQueued = true;
    this.queue = this.queue.then(async () => {
      this.isQueued = false;
      try {
        await this.exchange();
        this.trouble = null;
      } catch (error) {
        this.trouble = error instanceof Error ? error.message : String(error);
      }
      this.onChange();
    });
  }

  async exchange() {
    if (!this.unreadable) await this.fetchOffers();
    else if (this.isCheckDue) await this.check();
    this.offers = this.offers.filter(({ draft, isDamaged }) => isDamaged || !this.isElsewhere(draft));
    const { wanted } = this;
    for (const entry of wanted) {
      entry.id ??= await this.store.keep(entry.draft);
      this.stored.add(entry);
    }
    // Only now, so that at no moment the host has neither the old text nor the new.
    for (const entry of this.stored) {
      if (wanted.includes(entry)) continue;
      if (entry.id) await this.store.drop(entry.id);
      this.stored.delete(entry);
    }
  }

  async fetchOffers() {
    const { drafts, unreadable } = await this.store.list();
    for (const entry of drafts) {
      this.stored.add(entry);
      if (!this.wanted.some(({ draft }) => isSameDraft(draft, entry.draft))) this.offers.push(entry);
    }
    this.unreadable = unreadable;
  }

  /** Another tab may have dropped a draft. That answers an offer, but the present text is kept anew. */
  async check() {
    const ids = new Set(await this.store.ids());
    this.isCheckDue = false;
    this.offers = this.offers.filter(({ id }) => !id || ids.has(id));
    if (this.own?.id && !ids.has(this.own.id)) this.own.id = null;
  }
}
