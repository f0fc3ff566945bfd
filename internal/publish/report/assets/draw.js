// Paints the map, from the ground up.

/** Stops show their numbers when no more than this many are in sight. */
const MOST_NUMBERED_STOPS = 80;
/** More urgent customers than this in sight get small signs, which leave the trips visible. */
const MOST_LARGE_WARNINGS = 20;
/** Beyond this many customers, dots shrink so that they stay apart. */
const MANY_CUSTOMERS = 3000;

class Painter {
  /** @type {{at: Point, width: number, height: number}[]} */
  claimed = [];

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Viewport} view
   */
  constructor(pen, view) {
    this.pen = pen;
    this.view = view;
    this.style = getComputedStyle(pen.canvas);
  }

  /**
   * @param {number | undefined} trip The trip to bring forward.
   * @param {Site | undefined} chosen The customer to ring.
   */
  paint(trip, chosen) {
    const inSight = day.sites.filter((site) => this.sees(site.at));
    this.pen.lineJoin = "round";
    this.pen.textAlign = "center";
    this.pen.textBaseline = "middle";
    additions.ground(this);
    this.customers(inSight.filter((site) => !site.visit));
    const stops = inSight.filter((site) => site.visit);
    if (trip !== undefined) this.pen.globalAlpha = 0.18;
    this.trips(day.trips, stops, trip === undefined && stops.length <= MOST_NUMBERED_STOPS);
    this.pen.globalAlpha = 1;
    if (trip !== undefined) this.trips([day.trips[trip]], stops.filter((site) => site.visit?.trip === trip), true);
    additions.marks(this);
    const urgent = inSight.filter((site) => site.urgent);
    [...day.depots, ...urgent].forEach(({ at }) => this.claim(this.view.toPixels(at), 18, 18));
    this.places();
    urgent.forEach((site) => this.warning(site, urgent.length > MOST_LARGE_WARNINGS ? 0.65 : 1));
    day.depots.forEach((depot) => this.depot(depot));
    if (chosen) this.disc(chosen.at, 14, "transparent", this.colour("ink"));
  }

  /** @param {Point} at */
  sees(at) {
    const [x, y] = this.view.toPixels(at);
    return x > -20 && y > -20 && x < this.view.width + 20 && y < this.view.height + 20;
  }

  /** @param {string} name One of the page's colours. */
  colour(name) {
    return this.style.getPropertyValue(`--${name}`);
  }

  /** Rules the ground in squares as wide as the scale bar. */
  grid() {
    const { pen, view } = this;
    const step = view.roundKm(SCALE_PIXELS) * view.pixelsPerKm;
    const [left, top] = view.toPixels([0, 0]);
    pen.fillStyle = "#e9edf2";
    for (let x = left % step; x < view.width; x += step) pen.fillRect(x, 0, 1, view.height);
    for (let y = top % step; y < view.height; y += step) pen.fillRect(0, y, view.width, 1);
  }

  /** @param {Site[]} sites */
  customers(sites) {
    const size = sites.length > MANY_CUSTOMERS || this.view.width < 500 ? 0.7 : sites.length < 300 ? 1.4 : 1;
    for (const [name, radius] of Object.entries({ low: 1.9, moderate: 2.9, high: 3.5 })) {
      this.pen.fillStyle = this.colour(name);
      for (const site of sites.filter((s) => s.class === name)) {
        if (name === "low" && sites.length > MANY_CUSTOMERS) {
          const [x, y] = this.view.toPixels(site.at);
          this.pen.fillRect(Math.round(x) - 1, Math.round(y) - 1, 2, 2); // much quicker than a circle
        } else {
          this.circle(site.at, radius * size);
          this.pen.fill();
        }
      }
    }
  }

  /** @type {(trips: Trip[], stops: Site[], numbered: boolean) => void} */
  trips(trips, stops, numbered) {
    const { pen } = this;
    pen.lineWidth = stops.length > 200 ? 1.3 : 2;
    for (const trip of trips) {
      pen.beginPath();
      trip.line.forEach((at) => pen.lineTo(...this.view.toPixels(at)));
      pen.strokeStyle = trip.colour;
      pen.stroke();
    }
    pen.font = `600 10px ${this.style.fontFamily}`;
    const visits = stops.flatMap(({ at, visit }) => (visit ? [{ at, ...visit, colour: day.trips[visit.trip].colour }] : []));
    visits.forEach(({ at, colour }) => this.disc(at, 1.9 * pen.lineWidth, "#fff", colour));
    if (!numbered) return;
    for (const { at, colour, number } of visits.sort((a, b) => a.number - b.number)) {
      if (!this.claim(this.view.toPixels(at), 16, 16)) continue;
      this.disc(at, 9, colour, "#fff");
      pen.fillStyle = "#fff";
      pen.fillText(String(number), ...this.view.toPixels(at));
    }
  }

  /**
   * Takes the room for a label, unless another has some of it.
   * @type {(at: Point, width: number, height: number) => boolean}
   */
  claim(at, width, height) {
    const free = this.claimed.every((other) => Math.abs(other.at[0] - at[0]) >= (other.width + width) / 2
      || Math.abs(other.at[1] - at[1]) >= (other.height + height) / 2);
    if (free) this.claimed.push({ at, width, height });
    return free;
  }

  /** Names the towns, the largest first, each above or below its middle if there is room. */
  places() {
    this.pen.font = `11px ${this.style.fontFamily}`;
    for (const place of day.places.filter(({ at }) => this.sees(at))) {
      const [x, y] = this.view.toPixels(place.at);
      const { width } = this.pen.measureText(place.name);
      const row = [y - 19, y + 19].find((at) => this.claim([x, at], width + 10, 18));
      if (row !== undefined) this.label(place.name, [x, row], this.colour("soft"));
    }
  }

  /** @param {Place} depot */
  depot({ at }) {
    const [x, y] = this.view.toPixels(at);
    this.pen.beginPath();
    this.pen.rect(x - 8, y - 8, 16, 16);
    this.finish(this.colour("ink"), "#fff");
  }

  /** @type {(site: Site, size: number) => void} */
  warning({ at }, size) {
    const { pen } = this;
    pen.save();
    pen.translate(...this.view.toPixels(at));
    pen.scale(size, size);
    pen.beginPath();
    pen.moveTo(0, -11);
    pen.lineTo(10, 7);
    pen.lineTo(-10, 7);
    pen.closePath();
    this.finish(this.colour("high"), "#fff");
    pen.font = `700 11px ${this.style.fontFamily}`;
    pen.fillStyle = "#fff";
    pen.fillText("!", 0, 1);
    pen.restore();
  }

  /** @type {(text: string, pixel: Point, colour: string) => void} */
  label(text, pixel, colour) {
    this.pen.lineWidth = 3;
    this.pen.strokeStyle = "#f7f9fbd0";
    this.pen.strokeText(text, ...pixel);
    this.pen.fillStyle = colour;
    this.pen.fillText(text, ...pixel);
    this.pen.lineWidth = 2;
  }

  /** @type {(at: Point, radius: number, fill: string, edge: string) => void} */
  disc(at, radius, fill, edge) {
    this.circle(at, radius);
    this.finish(fill, edge);
  }

  /** @type {(at: Point, radius: number) => void} */
  circle(at, radius) {
    this.pen.beginPath();
    this.pen.arc(...this.view.toPixels(at), radius, 0, 2 * Math.PI);
  }

  /** @type {(fill: string, edge: string) => void} */
  finish(fill, edge) {
    this.pen.fillStyle = fill;
    this.pen.strokeStyle = edge;
    this.pen.fill();
    this.pen.stroke();
  }
}
