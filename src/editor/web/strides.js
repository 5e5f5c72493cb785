// The ways of stepping. Each says, from a word, at which moments to stop; that holds in both directions.

/** @import { Journey, Word } from "./journey.js" */
/** @typedef {(journey: Journey, from: Word | undefined) => (moment: number) => boolean} Stride */

/** @param {Word | undefined} word */
const isWorthAStop = (word) => word?.kind === "work" || word?.kind === "tileless";

/** @type {Record<string, Stride>} */
export const STRIDES = {
  word: (journey) => (moment) => isWorthAStop(journey.wordAt(moment)),

  /** A line that has only an `@end` or an `@else` is passed, and so are the lines of the macros that it uses. */
  line: (journey, from) => (moment) => {
    const word = journey.wordAt(moment);
    if (!word || word.depth > (from?.depth ?? 0) || !journey.endsLine(moment)) return false;
    return !(word.kind === "punctuation" && journey.startsLine(moment));
  },

  over: (journey, from) => (moment) => {
    const word = journey.wordAt(moment);
    return word !== undefined && word.depth <= (from?.depth ?? 0) && (isWorthAStop(word) || word.kind === "leave");
  },

  /** Of the innermost loop or macro. */
  out(journey, from) {
    const scope = from?.kind === "loop" ? from : from?.within;
    if (!scope) return () => false;
    // The words in a scope come right after it, and lie within nothing that is earlier.
    let end = scope.index + 1;
    while ((journey.words[end]?.within?.index ?? -1) >= scope.index) end++;
    return (moment) => journey.visited[moment] < scope.index || journey.visited[moment] >= end;
  },
};
