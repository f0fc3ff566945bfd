// Streets under the map, where the settings name a tile service. The report's map is flat,
// and each tile is stretched between its own corners on it.

const KM_PER_DEGREE = 111.19508;
const TILE_PIXELS = 256;
const MOST_TILES_KEPT = 300;
/** The Web Mercator tiles end at this latitude. */
const LAST_LATITUDE = 85;

/** @type {Map<string, HTMLImageElement>} */
const tileImages = new Map();

/** @type {(tiles: Tiles, zoom: number, column: number, row: number) => HTMLImageElement} */
function tileImage(tiles, zoom, column, row) {
  const wrapped = ((column % 2 ** zoom) + 2 ** zoom) % 2 ** zoom;
  const address = tiles.url.replace("{z}", String(zoom)).replace("{x}", String(wrapped)).replace("{y}", String(row));
  let image = tileImages.get(address);
  if (!image) {
    image = new Image();
    image.referrerPolicy = "origin"; // services ask who uses them; the page's address is not theirs to know
    image.onload = () => {
      cancelAnimationFrame(map.frame);
      map.frame = requestAnimationFrame(() => map.draw());
    };
    image.src = address;
  }
  tileImages.delete(address);
  tileImages.set(address, image);
  if (tileImages.size > MOST_TILES_KEPT) tileImages.delete(tileImages.keys().next().value ?? "");
  return image;
}

/** @type {(tiles: Tiles, painter: Painter) => void} */
function paintTiles(tiles, { pen, view }) {
  const radians = Math.PI / 180;
  const kmPerDegreeEast = KM_PER_DEGREE * Math.cos(tiles.origin.lat * radians);
  const fitting = Math.round(Math.log2((360 * kmPerDegreeEast * view.pixelsPerKm) / TILE_PIXELS));
  const zoom = Math.min(Math.max(fitting, 0), tiles.maxZoom);
  const across = 2 ** zoom;

  /** @type {(east: number, north: number) => Point} Returns the column and row of the tile there. */
  const tileAt = (east, north) => {
    const lat = Math.min(Math.max(tiles.origin.lat + north / KM_PER_DEGREE, -LAST_LATITUDE), LAST_LATITUDE);
    const lon = tiles.origin.lon + east / kmPerDegreeEast;
    return [Math.floor(across * (lon / 360 + 0.5)), Math.floor(across * (0.5 - Math.asinh(Math.tan(lat * radians)) / (2 * Math.PI)))];
  };
  /** @type {(column: number, row: number) => number[]} Returns the pixel of a tile's top left. */
  const corner = (column, row) => {
    const lat = Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / across))) / radians;
    const lon = 360 * (column / across - 0.5);
    return view.toPixels([(lon - tiles.origin.lon) * kmPerDegreeEast, (lat - tiles.origin.lat) * KM_PER_DEGREE]).map(Math.round);
  };

  const [halfEast, halfNorth] = [view.width, view.height].map((pixels) => pixels / 2 / view.pixelsPerKm);
  const [firstColumn, firstRow] = tileAt(view.centre[0] - halfEast, view.centre[1] + halfNorth);
  const [lastColumn, lastRow] = tileAt(view.centre[0] + halfEast, view.centre[1] - halfNorth);
  pen.globalAlpha = 0.6; // the trips must stand out from the streets
  for (let column = firstColumn; column <= lastColumn; column++) {
    for (let row = firstRow; row <= lastRow; row++) {
      const image = tileImage(tiles, zoom, column, row);
      const [[left, top], [right, bottom]] = [corner(column, row), corner(column + 1, row + 1)];
      if (image.complete && image.naturalWidth > 0) pen.drawImage(image, left, top, right - left, bottom - top);
    }
  }
  pen.globalAlpha = 1;
}

if (desk.tiles) {
  const { tiles } = desk;
  additions.ground = (painter) => paintTiles(tiles, painter);
  day.places = []; // the tiles name the towns
  byId("map").after(element("small", "attribution", tiles.attribution));
}
