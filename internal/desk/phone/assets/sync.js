// Sending the queue and fetching the day. A tick leaves the queue only when the desk has confirmed it,
// and the desk records an ID once, so a tick whose reply was lost is simply sent again.

const TICKS_AT_ONCE = 10;
const REPLY_PATIENCE_MS = 15000;
const POLL_MS = 20000;
const RETRY_MS = 4000;

const link = {
  /** Why the link opens nothing: invalid, expired, revoked or no_plan. */
  problem: "",
  /** Why the last exchange failed: offline or unavailable. */
  trouble: "",
  busy: false,
  again: false,
  polledAt: -Infinity,
  timer: 0,
};

/** Returns the desk's answer, or {problem} if the link opens nothing. It throws when another try may do better. */
async function ask(/** @type {string} */ path, /** @type {string} */ token, /** @type {Tick[]=} */ ticks) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), REPLY_PATIENCE_MS);
  try {
    const response = await fetch(path, {
      method: ticks ? "POST" : "GET", body: ticks && JSON.stringify(ticks), signal: giveUp.signal, credentials: "omit",
      headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
    });
    const answer = await response.json().catch(() => ({})); // a proxy or a hotspot may answer in the desk's place
    const final = [401, 404].includes(response.status) && answer.problem;
    if (final || (response.ok && (answer.refused || answer.truck))) return answer;
    throw new Error("unavailable");
  } finally {
    clearTimeout(timer);
  }
}

async function sendQueue() {
  const stuck = new Set(); // tokens that open nothing
  for (;;) {
    const waiting = queue().filter((queued) => !queued.refused && !stuck.has(queued.token));
    if (waiting.length === 0) return;
    const { token } = waiting[0];
    const sent = waiting.filter((queued) => queued.token === token).slice(0, TICKS_AT_ONCE);
    const { problem, refused } = await ask("ticks", token, sent.map((queued) => queued.tick));
    if (problem) {
      stuck.add(token);
      link.polledAt = -Infinity;
    }
    // The ticks of a revoked link wait for the truck's new one, until they expire with it.
    if (problem === "revoked" || problem === "no_plan") continue;
    const day = token === recall("token") && recall("day");
    const confirmed = sent.filter((queued) => !problem && !refused[queued.tick.id]);
    if (day) keep("day", { ...day, ticks: confirmed.reduce((ticks, { tick }) => withTick(ticks, { ...tick, own: true }), day.ticks ?? []) });
    for (const queued of sent) {
      if (confirmed.includes(queued)) forget(queued.key);
      else keep(queued.key, { ...queued, refused: problem ?? refused[queued.tick.id] });
    }
    render();
  }
}

async function fetchDay() {
  const token = recall("token");
  if (!token) return;
  const day = await ask("day", token);
  if (token !== recall("token")) return;
  link.polledAt = performance.now();
  link.problem = day.problem ?? "";
  if (day.problem) forgetDay();
  else keep("day", { ...day, aheadMs: day.now - Date.now() });
}

/** Sends what waits, and fetches the day if that is due. One exchange runs at a time, so an older answer never follows a newer. */
async function sync() {
  link.again = link.busy;
  if (link.busy) return;
  link.busy = true;
  clearTimeout(link.timer);
  link.trouble = navigator.onLine ? await exchange() : "offline";
  link.busy = false;
  link.timer = setTimeout(sync, link.again ? 0 : link.trouble ? RETRY_MS : POLL_MS / 4);
  render();
}

/** Returns the trouble, if there was any. A desk that cannot write may still have a new plan. */
async function exchange() {
  const troubleOf = (/** @type {Error} */ error) => (error.message === "unavailable" ? "unavailable" : "offline");
  const sending = await sendQueue().then(() => "", troubleOf);
  const due = link.trouble || performance.now() - link.polledAt >= POLL_MS;
  if (!due || document.hidden || sending === "offline") return sending;
  return fetchDay().then(() => sending, troubleOf);
}

function syncNow() {
  link.polledAt = -Infinity;
  sync();
}
