// The figures entered at a stop, and the questions that they raise.

/**
 * @typedef {{indexes: Record<string, string>, counts: Record<number, number>, left: string, note: string, more: boolean}} Draft
 * @typedef {{text: string, field: string, mayStand: boolean}} Doubt
 */

/** An index that falls by less stands between two figures. */
const FLICKER_M3 = 0.05;

/** Reads a figure in either width, with a point or a comma. It is NaN if the text is none. @param {string} text */
function parseFigure(text) {
  const plain = text.normalize("NFKC").trim().replace(/[,。、]/, ".");
  return /^(\d{1,9}(\.\d{0,4})?|\.\d{1,4})$/.test(plain) ? Number(plain) : NaN;
}

/** @param {Meter} meter @param {string} text @returns {Doubt | undefined} */
function doubtIndex(meter, text) {
  const m3 = parseFigure(text);
  const doubt = (/** @type {string} */ text, mayStand = true) => ({ text, field: `meter:${meter.id}`, mayStand });
  if (Number.isNaN(m3)) return doubt(say("phone.not_a_number", text), false);
  if (meter.digits > 0 && m3 >= 10 ** meter.digits) return doubt(say("phone.too_many_digits", text, meter.digits));
  if (!meter.last_on) return undefined;
  const used = m3 - meter.last_m3;
  const dial = 10 ** (meter.digits || String(Math.floor(meter.last_m3)).length);
  const last = [sayFigure(meter.last_m3), meter.last_on[language]];
  const rolledOver = used + dial <= meter.most_use_m3 && meter.last_m3 > 0.9 * dial;
  if (used < -FLICKER_M3 && !rolledOver) return doubt(say("phone.index_lower", sayFigure(m3), ...last));
  if (used > meter.most_use_m3) return doubt(say("phone.index_higher", sayFigure(m3), ...last, sayFigure(used)));
  return undefined;
}

/** @param {Draft} draft @returns {Lot[]} */
function lotsOf(draft) {
  return Object.entries(draft.counts).map(([kg, count]) => ({ kg: Number(kg), count })).filter((lot) => lot.count > 0).sort((a, b) => b.kg - a.kg);
}

/** Returns what to ask before a tick, with what cannot stand first. @param {Stop} stop @param {Draft} draft @param {string} kind */
function doubtsAt(stop, draft, kind) {
  const doubts = (stop.meters ?? []).map((meter) => draft.indexes[meter.id]?.trim() ? doubtIndex(meter, draft.indexes[meter.id]) : undefined);
  if (kind !== "not_made") {
    const refuse = (/** @type {string} */ text, /** @type {string} */ field) => doubts.push({ text, field, mayStand: false });
    const left = draft.left.trim() ? parseFigure(draft.left) : 0;
    if (lotsOf(draft).length === 0) refuse(say("phone.nothing_put_in"), "");
    if (Number.isNaN(left)) refuse(say("phone.not_a_number", draft.left), "left");
    if (left > stop.most_left_kg) refuse(say("phone.too_much_left", stop.most_left_kg), "left");
  }
  return doubts.filter((doubt) => doubt !== undefined).sort((a, b) => Number(a.mayStand) - Number(b.mayStand));
}

/** Returns what a draft adds to a tick. @param {Stop} stop @param {Draft} draft @param {string} kind */
function figuresOf(stop, draft, kind) {
  const read = (stop.meters ?? []).filter((meter) => draft.indexes[meter.id]?.trim());
  const figures = { indexes: read.map((meter) => ({ meter_id: meter.id, m3: parseFigure(draft.indexes[meter.id]) })), note: draft.note.trim() };
  if (kind === "not_made") return figures;
  return { ...figures, put_in: lotsOf(draft), left_kg: draft.left.trim() ? parseFigure(draft.left) : undefined };
}

/** Asks about each doubt in turn, and goes on if the driver stands by them all. @param {Doubt[]} doubts @param {() => void} goOn */
function question([doubt, ...rest], goOn) {
  if (!doubt) return goOn();
  const dialog = /** @type {HTMLDialogElement} */ (byId("question"));
  const closing = (/** @type {() => void} */ then) => () => {
    dialog.close();
    then();
  };
  dialog.replaceChildren(
    make("h2", {}, say("phone.check")),
    make("p", {}, doubt.text),
    button({ class: "primary", "data-answer": "correct" }, closing(() => focusField(doubt.field)), say("phone.correct")));
  if (doubt.mayStand) dialog.append(button({ "data-answer": "stand" }, closing(() => question(rest, goOn)), say("phone.stands")));
  dialog.showModal();
}

/** @param {string} name */
function focusField(name) {
  const field = [...byId("stop").querySelectorAll("input")].find((input) => input.name === name);
  field?.closest("details")?.setAttribute("open", "");
  field?.focus();
  field?.select();
}
