// Phrases, and the making of elements. Users' text only ever becomes text nodes.

/** @typedef {{en: string, ja: string}} Bilingual */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Record<string, Record<string, string>>} */
const phrases = JSON.parse(byId("phrases").textContent ?? "");
/** @type {"en" | "ja"} */
let language = "en";

/** @param {string} key @param {...(string | number)} values */
function say(key, ...values) {
  return (phrases[language][key] ?? key).replace(/\{(\d)\}/g, (_, place) => String(values[place]));
}

/** @param {Lot[] | undefined} lots */
const sayLots = (lots) => (lots ?? []).map((lot) => say("unit.load", lot.count, lot.kg)).join(" + ");

/** @param {number} value */
const sayFigure = (value) => String(Math.round(value * 1000) / 1000);

/** @param {number} instant @param {string} timeZone */
const sayClock = (instant, timeZone) => new Date(instant).toLocaleTimeString("en-GB", { timeZone, hour: "2-digit", minute: "2-digit" });

/** @typedef {Node | string | false | undefined} Child */

/** @param {string} tag @param {Record<string, string>} attributes @param {...Child} children */
function make(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter(Boolean));
  return made;
}

/** @param {Record<string, string>} attributes @param {() => void} onTap @param {...Child} children */
function button(attributes, onTap, ...children) {
  const made = make("button", { type: "button", ...attributes }, ...children);
  made.addEventListener("click", onTap);
  return made;
}

/** Fills a part of the page, which is hidden while it has nothing. @param {string} id @param {...Child} children */
function show(id, ...children) {
  const shown = children.filter(Boolean);
  byId(id).replaceChildren(...shown);
  byId(id).hidden = shown.length === 0;
}
