// All that stands round the stop's card: the masthead, the notices and the list of stops.

/** @param {Progress | undefined} progress */
function showMasthead(progress) {
  const stops = progress?.stops ?? [];
  const settled = stops.filter((stop) => progress?.outcome(stop)).length;
  document.documentElement.lang = language;
  document.title = progress ? say("sheet.heading", progress.day.truck) : say("sheet.title");
  byId("title").textContent = document.title;
  byId("tally").textContent = progress ? `${progress.day.date[language]} · ${say("phone.tally", settled, stops.length)}` : "";
  byId("language").textContent = phrases[language === "en" ? "ja" : "en"].language;
  show("progress", ...stops.map((stop) => make("i", { class: progress?.outcome(stop) ?? "" })));
}

/** @param {number} waiting */
function showSignal(waiting) {
  const unsafe = waiting > 0 && unstored.size > 0;
  const trouble = link.trouble && [say(`phone.${link.trouble}`), waiting > 0 && say(unsafe ? "phone.waiting_unstored" : "phone.waiting", waiting)];
  show("signal", ...(trouble || []).map((sentence) => sentence && make("span", {}, `${sentence} `)));
  document.body.dataset.waiting = String(waiting);
}

/** Says why there is no day to show. @param {Progress | undefined} progress @param {number} waiting */
function showProblem(progress, waiting) {
  if (progress) return show("problem", progress.now < progress.day.opens && make("p", {}, say("phone.too_early")));
  const why = link.problem || (!recall("token") ? "no_link" : link.trouble ? "needs_signal" : "loading");
  show("problem", make("h2", {}, say(`phone.${why}`)), why !== "loading" && make("p", {}, say(`phone.${why}_remedy`)),
    why === "revoked" && waiting > 0 && make("p", {}, say("phone.waiting_for_link", waiting)));
}

/** Lists the ticks that can never be recorded, for the driver to tell the office. @param {Queued[]} refused */
function showRefused(refused) {
  if (refused.length === 0) return show("refused");
  const line = (/** @type {Queued} */ { tick, refused: why }) => make("li", {},
    make("b", {}, `${tick.customer_id}: ${say(`phone.${tick.kind}`)}`),
    make("small", {}, [sayLots(tick.put_in), ...(tick.indexes ?? []).map((index) => `${index.meter_id} ${index.m3} m³`), say(`phone.${why}`)].filter(Boolean).join(" · ")));
  const dismiss = () => {
    refused.forEach(({ key }) => forget(key));
    render();
  };
  show("refused", make("h2", {}, say("phone.refused")), make("ul", {}, ...refused.map(line)), button({}, dismiss, say("phone.told_office")));
}

/** @param {Progress} progress @param {Change[]} changes */
function showChanges(progress, changes) {
  if (changes.length === 0) return show("changes");
  if (byId("changes").hidden) scrollTo(0, 0);
  const line = (/** @type {Change} */ change) => {
    const stop = change.kind !== "dropped" && progress.find(change.customer_id);
    const place = stop && `${say("phone.place", say("trip.number", stop.trip), stop.number)} · ${stop.arrival}`;
    const detail = [place, stop && change.kind !== "moved" && sayLots(stop.loads ?? []), change.why?.[language]].filter(Boolean).join(" · ");
    return make("li", { "data-change": change.kind }, make("span", { class: `badge ${change.kind}` }, say(`phone.${change.kind}`)),
      make("div", {}, make("b", {}, change.name), make("small", {}, detail)));
  };
  show("changes", make("h2", {}, say("phone.changed")), make("ul", {}, ...changes.map(line)),
    button({ class: "primary", "data-agree": "" }, () => agree(progress), say("phone.agree")));
}

/** Keeps the last tick within reach of an undo. @param {Progress} progress @param {Stop | undefined} inCard */
function showLast(progress, inCard) {
  const tick = progress.lastOwn();
  const stop = progress.find(tick?.customer_id);
  if (!tick || !stop || stop === inCard) return show("last");
  show("last", mark(tick.kind, ""), make("div", {}, make("b", {}, nameOf(stop)), make("small", {}, sayOutcome(progress, stop))), undoButton(stop, tick));
}

/** @param {string} outcome @param {string} number */
const mark = (outcome, number) => make("span", { class: `mark ${outcome}`, "aria-hidden": "true" }, OUTCOME_MARKS[outcome] ?? number);

/** @param {Progress} progress */
function finishedCard(progress) {
  if (progress.stops.length === 0) return [make("h2", {}, say("trip.none"))];
  const missed = [...progress.stops, ...progress.former].filter((stop) => progress.outcome(stop) === "not_made").length;
  const unsent = Number(document.body.dataset.waiting) > 0;
  return [make("div", { class: "finished" }, mark("done", ""), make("h2", {}, say("phone.finished")),
    missed > 0 && make("p", {}, say("phone.missed", missed)), make("p", { class: "soft" }, say(unsent ? "phone.keep_open" : "phone.all_sent")))];
}

/** @param {Progress} progress @param {Stop | undefined} inCard */
function showStops(progress, inCard) {
  const line = (/** @type {Stop} */ stop) => {
    const outcome = progress.outcome(stop);
    return button({ class: outcome ? "line settled" : "line", "data-open": stop.customer_id, "aria-current": String(stop === inCard) }, () => open(stop.customer_id),
      mark(outcome, String(stop.number)),
      make("div", {}, make("b", {}, nameOf(stop)), make("small", {}, outcome ? sayOutcome(progress, stop) : [sayLots(stop.loads ?? []), stop.hours].filter(Boolean).join(" · "))),
      !outcome && make("span", { class: "soft" }, stop.arrival));
  };
  const trips = progress.trips.flatMap((trip) => [
    make("header", {}, make("h3", {}, `${say("trip.number", trip.number)} · ${trip.depart}–${trip.return}`), make("small", {}, `${say("sheet.load")} ${sayLots(trip.loads ?? [])}`)),
    ...progress.stops.filter((stop) => stop.trip === trip.number).map(line),
  ]);
  const former = progress.former.length > 0 ? [make("header", {}, make("h3", {}, say("phone.former"))), ...progress.former.map(line)] : [];
  const lines = [...trips, ...former];
  show("stops", ...lines, lines.length > 0 && make("p", { class: "revision" }, say("sheet.revision", progress.day.revision)));
}
