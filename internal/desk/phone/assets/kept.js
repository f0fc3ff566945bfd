// What the phone keeps over a reload: the link, the day as last heard, and the ticks not yet confirmed.

/**
 * @typedef {{kg: number, count: number}} Lot
 * @typedef {{id: string, kind: string, at: number, customer_id?: string, indexes?: {meter_id: string, m3: number}[],
 *   put_in?: Lot[], left_kg?: number, note?: string, undoes?: string, own?: boolean, waiting?: boolean}} Tick
 * @typedef {{key: string, token: string, tick: Tick, refused?: string}} Queued
 */

const PREFIX = "lpgplan.driver.";
/** What the browser would not store. It lasts as long as the page. @type {Map<string, string>} */
const unstored = new Map();

function storedKeys() {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}

/** @param {string} key */
function recall(key) {
  try {
    return JSON.parse(unstored.get(key) ?? localStorage.getItem(PREFIX + key) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} key @param {unknown} value */
function keep(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    unstored.delete(key);
  } catch {
    unstored.set(key, JSON.stringify(value));
  }
}

/** @param {string} key */
function forget(key) {
  unstored.delete(key);
  if (storedKeys().includes(key)) localStorage.removeItem(PREFIX + key);
}

/**
 * Names the truck and day of a token, so that a new link takes over the ticks of a revoked one.
 * A token is 4 bytes of date, 6 that differ between links, the truck, and 16 of signature.
 * @param {string} token
 */
function sheetOf(token) {
  try {
    const bytes = atob(token.replaceAll("-", "+").replaceAll("_", "/"));
    return bytes.slice(0, 4) + bytes.slice(10, -16);
  } catch {
    return "";
  }
}

/** Returns the ticks not yet confirmed, oldest first. Each has its own key, so two tabs cannot overwrite each other's. @returns {Queued[]} */
function queue() {
  const keys = [...new Set([...storedKeys(), ...unstored.keys()])].filter((key) => key.startsWith("tick."));
  return keys.sort().map(recall).filter(Boolean);
}

/** @param {string} token @param {Omit<Tick, "id">} fields */
function enqueue(token, fields) {
  const id = "p" + [...crypto.getRandomValues(new Uint8Array(10))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const place = Number(queue().at(-1)?.key.split(".")[1] ?? 0) + 1;
  const key = `tick.${String(place).padStart(6, "0")}.${id}`;
  keep(key, { key, token, tick: { ...fields, id } });
}

/** Takes the token out of the address, so that it is neither shown, shared nor bookmarked. */
function adoptLink() {
  const token = location.hash.slice(1);
  if (!token) return;
  history.replaceState(null, "", location.pathname);
  if (sheetOf(token) !== sheetOf(recall("token") ?? "")) forgetDay();
  keep("token", token);
  for (const queued of queue()) {
    if (sheetOf(queued.token) === sheetOf(token)) keep(queued.key, { ...queued, token });
  }
}

/** Leaves no name or address on the phone. */
function forgetDay() {
  forget("day");
  forget("seen");
}
