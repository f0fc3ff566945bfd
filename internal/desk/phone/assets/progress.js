// Where the truck's day stands: the day as last heard, with the unsent ticks on top.

/**
 * @typedef {{id: string, smart: boolean, digits: number, last_m3: number, last_on: Bilingual | null, most_use_m3: number}} Meter
 * @typedef {{customer_id: string, name: string, address: string, note: string, map: string, map_label: Bilingual, position: Bilingual,
 *   hours: string, trip: number, number: number, arrival: string, state: string, loads: Lot[] | null, both_banks: boolean, shared_parking: boolean, warnings: Bilingual[] | null,
 *   breaks_before: {start: string, end: string}[] | null, meters: Meter[] | null, most_cylinders: number, most_left_kg: number}} Stop
 * @typedef {{number: number, depart: string, return: string, loads: Lot[] | null}} Trip
 * @typedef {{kind: string, customer_id: string, why?: Bilingual, name?: string}} Change
 */

/** Returns the ticks that stand after one more. @param {Tick[]} ticks @param {Tick} tick */
function withTick(ticks, tick) {
  if (tick.kind === "undo") return ticks.filter((old) => old.id !== tick.undoes);
  return [...ticks.filter((old) => old.customer_id !== tick.customer_id), tick];
}

/** @param {Stop} stop */
const nameOf = (stop) => stop.name || stop.customer_id;

class Progress {
  /** @param {Record<string, any>} day as the desk sends it @param {Queued[]} waiting */
  constructor(day, waiting) {
    this.day = day;
    /** @type {Trip[]} */
    this.trips = day.trips ?? [];
    /** @type {Stop[]} */
    this.stops = day.stops ?? [];
    /** @type {Tick[]} */
    this.ticks = waiting.reduce((ticks, { tick }) => withTick(ticks, { ...tick, own: true, waiting: true }), day.ticks ?? []);
    /** Stops that a new plan took away after this truck had ticked them. @type {Stop[]} */
    this.former = (day.former ?? []).filter((/** @type {Stop} */ stop) => this.tickAt(stop)?.own);
    this.now = Date.now() + day.aheadMs;
  }

  /** @param {Stop} stop */
  tickAt(stop) {
    return this.ticks.find((tick) => tick.customer_id === stop.customer_id);
  }

  /** Returns done, found_empty, not_made, or nothing for a stop that is open. @param {Stop} stop */
  outcome(stop) {
    const recordedOtherwise = stop.state === "done" && !(recall("seen")?.undone ?? []).includes(stop.customer_id);
    return this.tickAt(stop)?.kind ?? (recordedOtherwise ? "done" : "");
  }

  /** @param {string | undefined} customer */
  find(customer) {
    return [...this.stops, ...this.former].find((stop) => stop.customer_id === customer);
  }

  /**
   * Returns the first open stop after the one ticked last, or else the first that was passed over.
   * An open stop that a replan has put before the one ticked last comes first.
   */
  next() {
    const last = this.stops.findIndex((stop) => stop.customer_id === this.lastOwn()?.customer_id);
    const open = (/** @type {Stop} */ stop) => !this.outcome(stop);
    const putBefore = this.stops.slice(0, last + 1).find((stop) => open(stop) && stop.state === "planned");
    return putBefore ?? this.stops.slice(last + 1).find(open) ?? this.stops.find(open);
  }

  lastOwn() {
    return this.ticks.filter((tick) => tick.own).at(-1);
  }

  /** Returns the sheet in brief, to compare a later one with. */
  brief() {
    return this.stops.map((stop) => ({ id: stop.customer_id, name: nameOf(stop), trip: stop.trip, loads: JSON.stringify(stop.loads) }));
  }

  /**
   * Returns what differs from the sheet that the driver last agreed to, however many revisions ago.
   * With no such sheet, they are the changes of the last revision, as the paper may be older.
   * @param {ReturnType<Progress["brief"]> | undefined} seen
   * @returns {Change[]}
   */
  changesSince(seen) {
    /** @type {Change[]} */
    const told = this.day.changes ?? [];
    /** @type {Stop[]} */
    const known = [...this.stops, ...(this.day.former ?? [])];
    const change = (/** @type {string} */ kind, /** @type {string} */ id, name = "") => {
      const stop = known.find((other) => other.customer_id === id);
      return { kind, customer_id: id, name: stop ? nameOf(stop) : name, why: told.find((one) => one.customer_id === id && one.kind === kind)?.why };
    };
    const isOpen = (/** @type {string} */ id) => !this.ticks.some((tick) => tick.customer_id === id && tick.own);
    if (!seen) return told.filter(({ customer_id }) => isOpen(customer_id)).map(({ kind, customer_id }) => change(kind, customer_id));
    const [was, is] = [seen, this.brief()].map((stops) => new Map(stops.map((stop) => [stop.id, stop])));
    const before = [...was.keys()].filter((id) => is.has(id) && isOpen(id));
    const after = [...is.keys()].filter((id) => was.has(id) && isOpen(id));
    const inOrder = longestRising(after.map((id) => before.indexOf(id)));
    return [
      ...[...is.keys()].filter((id) => !was.has(id)).map((id) => change("added", id)),
      ...seen.filter(({ id }) => !is.has(id) && isOpen(id)).map(({ id, name }) => change("dropped", id, name)),
      ...after.filter((id) => !inOrder.includes(before.indexOf(id)) || was.get(id)?.trip !== is.get(id)?.trip).map((id) => change("moved", id)),
      ...after.filter((id) => was.get(id)?.loads !== is.get(id)?.loads).map((id) => change("reloaded", id)),
    ];
  }
}

/** Returns the longest rising run within some numbers: the stops that kept their order. @param {number[]} places */
function longestRising(places) {
  const longest = (/** @type {number[][]} */ runs) => runs.reduce((best, run) => (run.length > best.length ? run : best), []);
  /** @type {number[][]} */
  const runs = [];
  for (const place of places) runs.push([...longest(runs.filter((run) => run[run.length - 1] < place)), place]);
  return longest(runs);
}
