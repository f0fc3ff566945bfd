// Which part of the ground the map shows, and the gestures that move it.

const MOST_PIXELS_PER_KM = 4000;
const LEAST_PIXELS_PER_KM = 0.01;
/** A press that moves less than this many pixels is a tap. */
const TAP_SLOP = 5;

class Viewport {
  /** @type {Point} */
  centre = [0, 0];
  pixelsPerKm = 1;
  width = 1;
  height = 1;

  /** @type {(point: Point) => Point} */
  toPixels([east, north]) {
    return [
      this.width / 2 + (east - this.centre[0]) * this.pixelsPerKm,
      this.height / 2 - (north - this.centre[1]) * this.pixelsPerKm,
    ];
  }

  /** @param {Point[]} points The ground to show, which is at least a few streets wide. */
  fit(points) {
    if (points.length === 0) return;
    const margin = 26;
    const leastKm = 0.5;
    const [[west, east], [south, north]] = [0, 1].map((axis) => [
      points.reduce((least, p) => Math.min(least, p[axis]), Infinity),
      points.reduce((most, p) => Math.max(most, p[axis]), -Infinity),
    ]);
    this.centre = [(west + east) / 2, (south + north) / 2];
    this.pixelsPerKm = Math.max(LEAST_PIXELS_PER_KM, Math.min(
      (this.width - 2 * margin) / Math.max(east - west, leastKm),
      (this.height - 2 * margin) / Math.max(north - south, leastKm),
    ));
  }

  /** @type {(right: number, down: number) => void} */
  pan(right, down) {
    this.centre = [this.centre[0] - right / this.pixelsPerKm, this.centre[1] + down / this.pixelsPerKm];
  }

  /**
   * @param {number} factor
   * @param {Point} about The pixel that stays where it is.
   */
  zoom(factor, about = [this.width / 2, this.height / 2]) {
    const [right, down] = [about[0] - this.width / 2, about[1] - this.height / 2];
    this.pan(-right, -down);
    this.pixelsPerKm = Math.min(Math.max(this.pixelsPerKm * factor, LEAST_PIXELS_PER_KM), MOST_PIXELS_PER_KM);
    this.pan(right, down);
  }

  /** @param {number} pixels Returns the longest round distance, in km, that fits in them. */
  roundKm(pixels) {
    const km = pixels / this.pixelsPerKm;
    const power = 10 ** Math.floor(Math.log10(km));
    return power * ([5, 2].find((step) => step * power <= km) ?? 1);
  }
}

/**
 * Lets one finger or the mouse drag the view, and two fingers pinch it.
 * @param {HTMLElement} surface
 * @param {Viewport} view
 * @param {{moved: () => void, tapped: (pixel: Point) => void}} on
 */
function followPointers(surface, view, on) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let travelled = 0;
  surface.onpointerdown = (event) => {
    surface.setPointerCapture(event.pointerId);
    travelled = pressed.size === 0 ? 0 : Infinity;
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
  };
  surface.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    const from = pressed.get(pointerId);
    if (!from) return;
    const other = [...pressed.values()].find((pixel) => pixel !== from);
    pressed.set(pointerId, [x, y]);
    travelled += distance(from, [x, y]);
    if (travelled < TAP_SLOP) return;
    if (other) view.zoom(distance([x, y], other) / Math.max(distance(from, other), 1), other);
    else view.pan(x - from[0], y - from[1]);
    on.moved();
  };
  surface.onpointerup = (event) => {
    if (pressed.delete(event.pointerId) && travelled < TAP_SLOP) on.tapped([event.offsetX, event.offsetY]);
  };
  surface.onpointercancel = (event) => pressed.delete(event.pointerId);
}

/**
 * Lets the wheel, a double click and the keys move the view. A plain wheel is left to scroll the page.
 * @param {HTMLElement} surface
 * @param {Viewport} view
 * @param {() => void} moved
 */
function followWheelAndKeys(surface, view, moved) {
  const step = 60;
  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => view.pan(step, 0),
    ArrowRight: () => view.pan(-step, 0),
    ArrowUp: () => view.pan(0, step),
    ArrowDown: () => view.pan(0, -step),
    "+": () => view.zoom(2),
    "-": () => view.zoom(1 / 2),
  };
  /** @type {(event: Event, move: () => void) => void} */
  const take = (event, move) => {
    event.preventDefault();
    move();
    moved();
  };
  surface.onkeydown = (event) => {
    if (event.key in keys && !event.ctrlKey && !event.metaKey) take(event, keys[event.key]);
  };
  surface.ondblclick = (event) => take(event, () => view.zoom(2, [event.offsetX, event.offsetY]));
  surface.addEventListener("wheel", (event) => {
    const factor = 2 ** (-Math.min(Math.max(event.deltaY, -step), step) / (2 * step));
    if (event.ctrlKey || event.metaKey) take(event, () => view.zoom(factor, [event.offsetX, event.offsetY]));
  }, { passive: false });
}

/** @type {(a: Point, b: Point) => number} */
function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
