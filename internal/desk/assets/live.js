// Keeps the day's page up to date.

const REFRESH_MS = 4000;

/** What each part was last given, so that one which has not changed keeps its focus. */
const shownParts = new Map();
/** @type {(() => void)[]} Called when the state of some stop has changed. */
const onStates = [];
let lastHeard = new Date();
let refreshes = 0;

/** @param {string} text @returns {LiveState | undefined} Nothing if something else has answered, such as a proxy's sign-in page. */
function parseState(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

async function refresh() {
  if (!desk.live) return;
  const turn = ++refreshes;
  const answer = await ask("live", { signal: AbortSignal.timeout(5 * REFRESH_MS) });
  if (turn !== refreshes) return;
  const now = answer.ok ? parseState(answer.text) : undefined;
  byId("stale").hidden = Boolean(now);
  if (!now) {
    const minutes = wholeNumber(Math.ceil((Date.now() - lastHeard.getTime()) / 60_000));
    const refusal = answer.status >= 400 ? answer.text : "";
    byId("stale").textContent = `${say("desk.js.stale", minutes)} ${refusal}`;
    return;
  }
  lastHeard = new Date();
  const busy = panel.open || document.activeElement?.matches("input:not(:placeholder-shown)");
  if (now.folder !== desk.live.folder && !busy) return location.reload();
  for (const [id, markup] of Object.entries(now.parts ?? {})) {
    if (shownParts.get(id) !== markup) byId(id).innerHTML = markup;
    shownParts.set(id, markup);
  }
  if (JSON.stringify(now.states) !== JSON.stringify(desk.live.states)) {
    desk.live.states = now.states;
    onStates.forEach((changed) => changed());
  }
}

async function keepRefreshing() {
  if (!document.hidden) await refresh();
  setTimeout(keepRefreshing, REFRESH_MS);
}

setTimeout(keepRefreshing, REFRESH_MS);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
