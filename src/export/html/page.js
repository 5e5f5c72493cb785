// Opens the recording that the page holds.

import { followScheme } from "./keys.js";
import { Player } from "./player.js";
import { openRecording } from "./recording.js";
import { byId } from "./stage.js";

async function openPage() {
  if (typeof DecompressionStream === "undefined") {
    throw new Error("this browser is too old to unpack it. Use Chrome 80, Firefox 113, Safari 16.4 or later");
  }
  const replay = await openRecording(byId("payload", HTMLScriptElement).text, () => byId("later-chapters", HTMLScriptElement).text);
  followScheme(replay.header.startsDark);
  const player = new Player(replay);
  player.show(replay.header.first);
  const prefersStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  if (replay.header.opensAtEnd || prefersStill) await player.goTo(Infinity);
  document.body.dataset.state = "open";
  await replay.loading;
  document.body.dataset.state = "loaded";
}

openPage().catch((error) => {
  Object.assign(byId("notice", HTMLElement), { hidden: false, textContent: `The run cannot be played: ${error.message}.` });
  document.body.dataset.state = "failed";
});
