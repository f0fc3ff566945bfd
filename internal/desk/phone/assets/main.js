// What the driver does, and the redrawing of the page.

/** A tap this soon after a tick or a new plan has brought up another stop was meant for the one before. */
const LATE_TAP_MS = 600;

const view = {
  /** The customer picked from the list. With none, the next stop is shown. */
  picked: "",
  /** What the stop's card and the rest of the page were last drawn from. */
  card: "",
  rest: "",
};

/** @returns {Progress | undefined} */
function currentProgress() {
  const day = recall("day");
  if (!day) return undefined;
  const progress = new Progress(day, queue().filter((queued) => !queued.refused && queued.token === recall("token")));
  if (progress.now < day.expires) return progress;
  link.problem = "expired";
  forgetDay();
  return undefined;
}

function render() {
  const progress = currentProgress();
  language = recall("language") ?? (progress?.day.language || (navigator.language.startsWith("ja") ? "ja" : "en"));
  const queued = queue();
  const waiting = queued.filter(({ refused }) => !refused).length;
  const stop = progress && (progress.find(view.picked) ?? progress.next());
  const early = progress && progress.now < progress.day.opens;
  showSignal(waiting);
  if (progress && !recall("seen")?.stops && progress.changesSince(undefined).length === 0) keep("seen", { ...recall("seen"), stops: progress.brief() });

  // Redrawing what has not changed would take the keyboard away, or a button from under a finger.
  const rest = JSON.stringify([language, link.problem, link.trouble, queued, recall("seen"), stop?.customer_id, early, progress && { ...progress.day, now: 0, aheadMs: 0 }]);
  if (rest === view.rest) return;
  view.rest = rest;
  showMasthead(progress);
  showProblem(progress, waiting);
  showRefused(queued.filter(({ refused }) => refused));
  if (!progress) {
    view.card = "";
    return ["changes", "last", "stop", "stops", "buttons"].forEach((id) => show(id));
  }
  showChanges(progress, progress.changesSince(recall("seen")?.stops));
  showLast(progress, stop);
  showStops(progress, stop);
  showCard(progress, stop, Boolean(early));
}

/** @param {Progress} progress @param {Stop | undefined} stop @param {boolean} early */
function showCard(progress, stop, early) {
  const outcome = stop && progress.outcome(stop);
  const card = JSON.stringify(stop ? [language, early, stop, outcome, progress.tickAt(stop), progress.day.news[stop.customer_id], stop === progress.next()] : view.rest);
  if (card === view.card) return;
  view.card = card;
  const before = byId("stop").dataset.customer;
  if (before && before !== stop?.customer_id) {
    byId("buttons").inert = true;
    setTimeout(() => { byId("buttons").inert = false; }, LATE_TAP_MS);
  }
  byId("stop").dataset.customer = stop?.customer_id ?? "";
  show("stop", ...(stop ? stopCard(progress, stop) : finishedCard(progress)));
  show("buttons", stop && !outcome && !early && tickButtons(stop));
}

/** @param {string} customer whose stop to show; none shows the next */
function open(customer) {
  view.picked = customer;
  render();
  scrollTo(0, 0);
}

/** @param {Omit<Tick, "id" | "at">} fields */
function record(fields) {
  enqueue(recall("token"), { ...fields, at: Math.round(Date.now() + (recall("day")?.aheadMs ?? 0)) });
  sync();
}

/** @param {Stop} stop @param {string} kind */
function tap(stop, kind) {
  const draft = draftAt(stop);
  question(doubtsAt(stop, draft, kind), () => {
    record({ kind, customer_id: stop.customer_id, ...figuresOf(stop, draft, kind) });
    open("");
  });
}

/** @param {Stop} stop @param {Tick} tick */
function undo(stop, tick) {
  record({ kind: "undo", undoes: tick.id, customer_id: stop.customer_id });
  keep("seen", { ...recall("seen"), undone: [...(recall("seen")?.undone ?? []), stop.customer_id] });
  draftAt(stop, tick);
  open(stop.customer_id);
}

/** @param {Progress} progress */
function agree(progress) {
  keep("seen", { ...recall("seen"), stops: progress.brief() });
  open("");
}

function start() {
  adoptLink();
  link.problem = "";
  render();
  syncNow();
}

byId("language").addEventListener("click", () => {
  keep("language", language === "en" ? "ja" : "en");
  render();
});
addEventListener("hashchange", start);
addEventListener("online", syncNow);
addEventListener("offline", sync);
addEventListener("storage", render);
document.addEventListener("visibilitychange", syncNow);
// Without it the page works on, but needs a signal to be opened again.
navigator.serviceWorker?.register("offline.js").catch(() => {});
start();
