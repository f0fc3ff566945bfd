// The map's state and controls: the chosen trip, the chosen customer, the scale bar.

/** The longest that the scale bar may be. */
const SCALE_PIXELS = 130;
/** How far from a customer a tap may land. */
const REACH_PIXELS = 16;
/** The map on A4: its size in CSS pixels, as map.css sets it, and about 300 dots an inch. */
const PRINTED = { width: 710, height: 348, density: 3 };

class TripMap {
  canvas = /** @type {HTMLCanvasElement} */ (byId("map"));
  view = new Viewport();
  /** @type {number | undefined} */
  trip;
  /** @type {Site | undefined} */
  site;
  /** Whether the user has moved the view, so that a resize must keep it. */
  steered = false;
  density = 1;
  frame = 0;

  constructor() {
    const moved = () => this.moved();
    followPointers(this.canvas, this.view, { moved, tapped: (pixel) => this.choose(this.nearest(pixel)) });
    followWheelAndKeys(this.canvas, this.view, moved);
    byId("zoom-in").onclick = () => this.zoom(2);
    byId("zoom-out").onclick = () => this.zoom(1 / 2);
    byId("zoom-fit").onclick = () => this.showTrip(undefined);
    all("[data-trip]").forEach((button, i) => {
      button.onclick = () => this.showTrip(this.trip === i ? undefined : i);
    });
    this.listStops();
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    this.resize();
  }

  /** Fits the drawing to the canvas on the screen or, if given, to a size in CSS pixels and a density. */
  resize(width = this.canvas.clientWidth, height = this.canvas.clientHeight, density = devicePixelRatio) {
    if (width === 0 || (width === this.view.width && height === this.view.height && density === this.density)) return;
    [this.view.width, this.view.height, this.density] = [width, height, density];
    this.canvas.width = width * density;
    this.canvas.height = height * density;
    if (!this.steered) this.view.fit(this.ground());
    this.draw();
  }

  /** Returns the points that the whole view must hold. A stray customer counts only if it is visited. */
  ground() {
    if (this.trip !== undefined) return day.trips[this.trip].line;
    const home = day.depots[0]?.at ?? [0, 0];
    const distances = day.sites.map((site) => distance(site.at, home)).sort((a, b) => a - b);
    const farKm = 2 * distances[Math.floor(0.9 * (distances.length - 1))];
    const near = day.sites.filter((site) => distance(site.at, home) <= farKm);
    return [...day.depots, ...near].map(({ at }) => at).concat(day.trips.flatMap((trip) => trip.line));
  }

  /** @param {number} factor */
  zoom(factor) {
    this.view.zoom(factor);
    this.moved();
  }

  moved() {
    this.steered = true;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  /** @param {number | undefined} trip Its position, or nothing for the whole day. */
  showTrip(trip) {
    this.trip = trip;
    this.steered = false;
    all("[data-trip]").forEach((button, i) => button.setAttribute("aria-pressed", String(i === trip)));
    this.view.fit(this.ground());
    this.listStops();
    this.choose(undefined);
    this.canvas.scrollIntoView({ block: "nearest" });
  }

  /** Lists the stops of the chosen trip, or of all, beside the map. */
  listStops() {
    const stops = day.sites.filter(({ visit }) => visit && (this.trip ?? visit.trip) === visit.trip);
    byId("stops").replaceChildren(...stops.sort(ORDERS.visit).flatMap(describeStop));
    byId("stops").scrollTop = 0;
  }

  /** @param {Site} site The customer to bring to the middle, with its neighbourhood. */
  showSite(site) {
    const neighbourhoodKm = 6;
    this.view.centre = site.at;
    this.view.pixelsPerKm = Math.max(this.view.pixelsPerKm, this.view.height / neighbourhoodKm);
    this.steered = true;
    this.choose(site);
  }

  /** @param {Site | undefined} site */
  choose(site) {
    this.site = site;
    const popup = byId("popup");
    popup.hidden = !site;
    if (site) {
      popup.replaceChildren(...[
        describeName(site),
        [...describeRisk(site), " ", ...describeGas(site)],
        [`${say("head.empty")}: `, ...describeEmpty(site)],
        describeDecision(site),
        additions.actions(site),
      ].filter((content) => content.length > 0).map((content) => element("div", "", ...content)));
    }
    this.draw();
  }

  /** @param {Point} pixel Returns the customer there. Stops and urgent customers lie on top, so they win a close call. */
  nearest(pixel) {
    let [best, reach] = [/** @type {Site | undefined} */ (undefined), REACH_PIXELS];
    for (const site of day.sites) {
      const away = distance(this.view.toPixels(site.at), pixel) - (site.visit || site.urgent ? TAP_SLOP : 0);
      if (away < reach) [best, reach] = [site, away];
    }
    return best;
  }

  draw() {
    const { canvas, view } = this;
    canvas.classList.toggle("zoomed", this.steered);
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.setTransform(this.density, 0, 0, this.density, 0, 0);
    pen.clearRect(0, 0, view.width, view.height);
    new Painter(pen, view).paint(this.trip, this.site);
    const km = view.roundKm(SCALE_PIXELS);
    byId("scale").textContent = km < 1 ? `${wholeNumber(1000 * km)} m` : `${wholeNumber(km)} km`;
    byId("scale").style.width = `${km * view.pixelsPerKm}px`;
  }
}
