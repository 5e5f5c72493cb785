// The ways of stepping. Each says, from a moment, at which moments to stop; that holds in both directions.
// It is asked about the moments one by one, the nearest first.

/** @import { Journey, Word } from "./journey.js" */
/** @typedef {(journey: Journey, from: number) => (moment: number) => boolean} Stride */

/** @param {Word | undefined} word The end of a call is one, since it is where the results are first seen. */
const isWorthAStop = (word) => word !== undefined && (["work", "tileless", "return"].includes(word.kind) || (word.kind === "leave" && word.hasTiles));

/** @type {Record<string, Stride>} */
export const STRIDES = {
  word: (journey) => (moment) => isWorthAStop(journey.wordAt(moment)),

  /** A line that has only an `@end` or an `@else` is passed, and so are the lines of the macros and functions that it uses. */
  line(journey, from) {
    let depth = journey.depthAt(from);
    return (moment) => {
      const word = journey.wordAt(moment);
      depth = Math.min(depth, journey.depthAt(moment));
      if (!word || journey.depthAt(moment) > depth || !journey.endsLine(moment)) return false;
      return !(word.kind === "punctuation" && journey.startsLine(moment));
    };
  },

  over: (journey, from) => (moment) => {
    const word = journey.wordAt(moment);
    return journey.depthAt(moment) <= journey.depthAt(from) && (isWorthAStop(word) || word?.kind === "leave");
  },

  /** Of the innermost loop, macro or call. */
  out(journey, from) {
    const word = journey.wordAt(from);
    const scope = word?.kind === "loop" || word?.kind === "function" ? word : word?.within;
    if (!scope) return () => false;
    // The words in a scope come right after it, and lie within nothing that is earlier.
    let end = scope.index + 1;
    while ((journey.words[end]?.within?.index ?? -1) >= scope.index) end++;
    const call = journey.calls[from];
    return (moment) => {
      if (call && (moment < call.start || moment >= call.end)) return true;
      return journey.calls[moment] === call && (journey.visited[moment] < scope.index || journey.visited[moment] >= end);
    };
  },
};
