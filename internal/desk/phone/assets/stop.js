// The card of one stop, with its fields and the three buttons.

const OUTCOME_MARKS = { done: "✓", found_empty: "!", not_made: "✕" };

/** What has been typed at each stop. It outlasts a redraw and comes back after an undo, but not another load. @type {Map<string, Draft>} */
const drafts = new Map();

/** @param {Stop} stop @param {Tick=} tick the undone tick to start from */
function draftAt(stop, tick) {
  const key = JSON.stringify([stop.customer_id, stop.loads]);
  if (tick || !drafts.has(key)) {
    drafts.set(key, {
      indexes: Object.fromEntries((tick?.indexes ?? []).map((index) => [index.meter_id, String(index.m3)])),
      counts: Object.fromEntries((tick?.put_in ?? stop.loads ?? []).map((lot) => [lot.kg, lot.count])),
      left: String(tick?.left_kg ?? ""), note: tick?.note ?? "", more: false,
    });
  }
  return /** @type {Draft} */ (drafts.get(key));
}

/** @param {Progress} progress @param {Stop} stop */
function stopCard(progress, stop) {
  const outcome = progress.outcome(stop);
  const isNext = stop === progress.next();
  const warnings = [...(progress.day.news[stop.customer_id] ?? []), ...(stop.warnings ?? [])];
  return [
    make("div", { class: "place" },
      make("span", {}, isNext && make("b", {}, say("phone.next")), stop.trip > 0 && say("phone.place", say("trip.number", stop.trip), stop.number)),
      stop.trip > 0 && make("span", { class: "arrival" }, stop.arrival)),
    !outcome && tripNotes(progress, stop),
    make("div", { class: "who" },
      make("div", {}, make("h2", {}, nameOf(stop)), make("p", { class: "soft" }, [stop.name && stop.customer_id, stop.address].filter(Boolean).join(" · "))),
      stop.map && make("a", { class: "map", href: stop.map, target: "_blank", rel: "noreferrer" }, stop.map_label[language])),
    stop.position[language] && make("small", {}, stop.position[language]),
    stop.hours && make("p", { class: "hours" }, say("phone.hours", stop.hours)),
    stop.shared_parking && make("p", { class: "soft" }, say("sheet.shared")),
    stop.note && make("p", { class: "note" }, stop.note),
    ...(outcome ? [recorded(progress, stop, outcome)] : [...warnings.map((text) => make("p", { class: "danger" }, text[language])), ...fields(progress, stop)]),
    !isNext && progress.next() && button({ class: "quiet" }, () => open(""), say("phone.back")),
  ];
}

/** Returns the loading and the breaks that come before a stop. @param {Progress} progress @param {Stop} stop */
function tripNotes(progress, stop) {
  const trip = stop.number === 1 && progress.trips.find(({ number }) => number === stop.trip);
  const notes = (stop.breaks_before ?? []).map((rest) => make("p", {}, `${say("span.rest")} ${rest.start}–${rest.end}`));
  if (trip) notes.unshift(make("p", {}, say("phone.load_first", trip.depart), " ", make("b", {}, sayLots(trip.loads ?? []))));
  return notes.length > 0 && make("div", { class: "before" }, ...notes);
}

/** @param {Progress} progress @param {Stop} stop @param {string} outcome */
function recorded(progress, stop, outcome) {
  const tick = progress.tickAt(stop);
  const facts = [
    tick?.put_in && `${say("phone.put_in")}: ${sayLots(tick.put_in)}`,
    ...(tick?.indexes ?? []).map((index) => `${index.meter_id}: ${sayFigure(index.m3)} m³`),
    tick?.left_kg !== undefined && `${say("head.left")}: ${tick.left_kg}`,
    !tick?.own && say("phone.by_others"),
  ];
  return make("div", { class: `recorded ${outcome}` },
    make("div", {}, make("b", {}, sayOutcome(progress, stop)), ...facts.map((fact) => fact && make("p", {}, fact))),
    tick?.own && undoButton(stop, tick));
}

/** @param {Progress} progress @param {Stop} stop */
function sayOutcome(progress, stop) {
  const tick = progress.tickAt(stop);
  return [say(`phone.${progress.outcome(stop)}`), tick && sayClock(tick.at, progress.day.zone), tick?.waiting && say("phone.unsent")].filter(Boolean).join(" · ");
}

/** @param {Stop} stop @param {Tick} tick */
const undoButton = (stop, tick) => button({ "data-undo": tick.id }, () => undo(stop, tick), say("phone.undo"));

/** The meters read by hand and the planned sizes stay in sight, and the rest opens on request. @param {Progress} progress @param {Stop} stop */
function fields(progress, stop) {
  const draft = draftAt(stop);
  const meters = (/** @type {boolean} */ smart) => (stop.meters ?? []).filter((meter) => meter.smart === smart).map((meter) => indexField(meter, draft));
  /** @type {number[]} */
  const sizes = progress.day.sizes_kg ?? [];
  const inSight = sizes.filter((kg) => kg in draft.counts);
  const more = make("details", draft.more ? { open: "" } : {},
    make("summary", {}, say("phone.more")),
    ...sizes.filter((kg) => !inSight.includes(kg)).map((kg) => stepper(stop, draft, kg)),
    ...meters(true),
    field(say("phone.left"), "", { name: "left", inputmode: "decimal", maxlength: "8" }, draft.left, (text) => { draft.left = text; }),
    field(say("phone.note"), "", { name: "note", class: "text", maxlength: "200" }, draft.note, (text) => { draft.note = text; }));
  more.addEventListener("toggle", () => { draft.more = more.hasAttribute("open"); });
  return [
    make("div", { class: "put" }, make("h3", {}, say("phone.put_in"), stop.both_banks && make("b", { class: "both" }, say("sheet.both"))), ...inSight.map((kg) => stepper(stop, draft, kg))),
    ...meters(false),
    more,
  ];
}

/** @param {Meter} meter @param {Draft} draft */
function indexField(meter, draft) {
  const last = meter.last_on && say("phone.last_index", sayFigure(meter.last_m3), meter.last_on[language]);
  const hint = [meter.id, meter.smart && say("read.smart"), last].filter(Boolean).join(" · ");
  const attributes = { name: `meter:${meter.id}`, "data-meter": meter.id, inputmode: "decimal", maxlength: "14" };
  return field(say("head.index"), hint, attributes, draft.indexes[meter.id] ?? "", (text) => { draft.indexes[meter.id] = text; });
}

/** @param {string} label @param {string} hint @param {Record<string, string>} attributes @param {string} value @param {(text: string) => void} onInput */
function field(label, hint, attributes, value, onInput) {
  const input = /** @type {HTMLInputElement} */ (make("input", { ...attributes, value, autocomplete: "off", enterkeyhint: "done" }));
  input.addEventListener("input", () => onInput(input.value));
  input.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && input.blur());
  return make("label", {}, make("h3", {}, label), hint && make("small", {}, hint), input);
}

/** @param {Stop} stop @param {Draft} draft @param {number} kg */
function stepper(stop, draft, kg) {
  const planned = stop.loads?.find((lot) => lot.kg === kg)?.count ?? 0;
  const count = make("output", {});
  const asPlanned = make("small", {});
  const showCount = () => {
    count.textContent = String(draft.counts[kg] ?? 0);
    asPlanned.textContent = (draft.counts[kg] ?? 0) === planned ? "" : say("phone.planned", planned);
  };
  const step = (/** @type {number} */ by) => () => {
    const all = lotsOf(draft).reduce((sum, lot) => sum + lot.count, 0);
    if (by < 0 || all < stop.most_cylinders) draft.counts[kg] = Math.max((draft.counts[kg] ?? 0) + by, 0);
    showCount();
  };
  showCount();
  return make("div", { class: "stepper", "data-kg": String(kg) },
    make("span", {}, make("b", {}, `${kg} kg`), asPlanned),
    button({ "data-step": "-1", "aria-label": say("phone.fewer", kg) }, step(-1), "−"), count,
    button({ "data-step": "1", "aria-label": say("phone.one_more", kg) }, step(1), "+"));
}

/** @param {Stop} stop */
function tickButtons(stop) {
  return make("div", { class: "wrap" }, ...["not_made", "found_empty", "done"].map((kind) =>
    button({ class: kind, "data-tick": kind }, () => tap(stop, kind), say(`phone.${kind}`), kind === "found_empty" && make("small", {}, say("phone.and_replaced")))));
}
