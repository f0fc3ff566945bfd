// The day's data, as pagedata.go writes it, and the helpers that every other file uses.
// The files are joined into one module, so they share their top-level names.

/** @typedef {[number, number]} Point Kilometres east and north, or pixels right and down. */
/** @typedef {{name: string, at: Point}} Place */
/** @typedef {{truck: string, number: number, colour: string, line: Point[]}} Trip */
/**
 * @typedef {object} Site
 * @property {string} id
 * @property {string} [name]
 * @property {string} [address]
 * @property {string} [position] the phrase that says how exact a guessed position is
 * @property {string} [note]
 * @property {string[]} [meters]
 * @property {Point} at
 * @property {number} full Kilograms in a full bank.
 * @property {number} [reserve] Kilograms thought to stand in the standby bank.
 * @property {[number, number, number]} left Kilograms: the 5% bound, the forecast, the 95% bound.
 * @property {number} risk
 * @property {string} class
 * @property {string} [empty] The date on which the bank is likely to empty.
 * @property {number} [read] Days from the last reading to the delivery date.
 * @property {boolean} [smart]
 * @property {boolean} [guessed]
 * @property {string} [assumed] The date of a stop that its stock counts as made, with no record.
 * @property {string} [noGas] The date of a call with no gas that no visit has answered.
 * @property {string} why The key of a phrase.
 * @property {string} [listed] The date of its intended visit.
 * @property {{trip: number, number: number, arrival: string}} [visit]
 * @property {boolean} [leftOut]
 * @property {boolean} [urgent]
 * @property {string[]} [flags]
 */

/**
 * @type {{date: string, phrases: Record<string, Record<string, string>>,
 *   depots: Place[], places: Place[], trips: Trip[], sites: Site[]}}
 */
const day = JSON.parse(byId("data").textContent ?? "");

/**
 * What the desk adds to the page. The offline file leaves these as they are.
 * @type {{actions: (site: Site) => (Node | string)[], ground: (painter: Painter) => void, marks: (painter: Painter) => void}}
 */
const additions = { actions: () => [], ground: (painter) => painter.grid(), marks: () => {} };

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} selector */
function all(selector) {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
}

/**
 * Makes an element. Strings become text nodes, so users' text is never parsed as markup.
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * Returns a phrase in the page's language, by the rules of the Go package words.
 * @param {string} key
 * @param {...string} args
 */
function say(key, ...args) {
  const forms = day.phrases[document.documentElement.lang][key]?.split("|") ?? [key];
  const phrase = forms[args[0] === "1" ? 0 : forms.length - 1];
  return phrase.replace(/\{(\d)\}/g, (_, i) => args[i]);
}

const NUMBERS = new Intl.NumberFormat("en");

/** @param {number} value */
function wholeNumber(value) {
  return NUMBERS.format(Math.round(value) + 0); // adding 0 turns -0 into 0
}

/**
 * Returns a date as Tue 5 Nov or 11/5(火), with its year if that is not the plan's.
 * @param {string} date YYYY-MM-DD
 */
function shortDate(date) {
  const japanese = document.documentElement.lang === "ja";
  return new Date(date).toLocaleDateString(japanese ? "ja" : "en-GB", {
    timeZone: "UTC",
    year: date.slice(0, 4) === day.date.slice(0, 4) ? undefined : "numeric",
    month: japanese ? "numeric" : "short",
    day: "numeric",
    weekday: "short",
  }).replace(",", "");
}
