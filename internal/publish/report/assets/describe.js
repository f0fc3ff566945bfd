// What is said about one customer, in the list and on the map.

/** @typedef {(Node | string)[]} Content */

/** @type {(site: Site, ...content: Content) => HTMLElement} */
function linkToMap(site, ...content) {
  const link = element("a", "", ...content);
  link.setAttribute("href", "#routes");
  link.dataset.site = site.id;
  return link;
}

/** @type {(site: Site) => Content} */
function describeStop(site) {
  if (!site.visit) return [];
  const order = element("b", "order", String(site.visit.number));
  order.style.color = day.trips[site.visit.trip].colour;
  return [linkToMap(site, order, element("span", "soft", site.visit.arrival), `${site.id} ${site.name ?? site.address ?? ""}`)];
}

/** @type {(site: Site) => Content} */
function describeName(site) {
  const link = linkToMap(site, element("b", "", site.id), " ", element("bdi", "", site.name ?? ""));
  const position = site.position ? [element("small", "flag", `≈ ${say(site.position)}`)] : [];
  return [link, element("small", "", site.address ?? ""), ...position, element("small", "", site.note ?? "")];
}

/** @type {(site: Site) => Content} */
function describeGas(site) {
  const [low, likely, high] = site.left.map((kg) => Math.min(Math.max((100 * kg) / site.full, 0), 100));
  const level = element("i", "");
  level.style.width = `${likely}%`;
  const range = element("i", "range");
  range.style.left = `${low}%`;
  range.style.width = `${high - low}%`;
  const bounds = say("gas.range", wholeNumber(site.left[0]), wholeNumber(site.left[2]));
  return [
    element("b", "", `${wholeNumber(site.left[1])} kg`),
    element("span", "soft", ` (${bounds}) `, site.guessed ? say("gas.guessed") : ""),
    element("span", `gauge ${site.class}`, level, range),
    ...(site.assumed ? [element("small", "flag", say("gas.assumed", shortDate(site.assumed)))] : []),
    ...(site.noGas ? [element("small", "danger", say("gas.called", shortDate(site.noGas)))] : []),
  ];
}

/** @type {(site: Site) => Content} */
function describeEmpty(site) {
  if (site.left[1] <= -(site.reserve ?? 0)) return [element("span", "danger", say("gas.empty"))];
  const when = site.left[1] <= 0 ? say("gas.reserve") : site.empty ? shortDate(site.empty) : say("gas.lasts");
  const reserveLeft = (site.reserve ?? 0) + Math.min(site.left[1], 0);
  return [when, element("small", "", site.reserve ? say("gas.spare", wholeNumber(reserveLeft)) : "")];
}

/** @type {(site: Site) => Content} */
function describeReading(site) {
  return [
    site.read === undefined ? say("read.never") : say("read.age", wholeNumber(site.read)),
    element("small", "", say(site.smart ? "read.smart" : "read.conventional")),
  ];
}

/** @type {(site: Site) => Content} */
function describeRisk(site) {
  const chance = site.risk < 0.01 ? "<1" : site.risk > 0.99 ? ">99" : wholeNumber(100 * site.risk);
  return [element("span", `badge ${site.class}`, `${say(`class.${site.class}`)} ${chance}%`)];
}

/** @type {(site: Site) => Content} */
function describeDecision(site) {
  const why = say(site.why, site.listed ? shortDate(site.listed) : "");
  const flags = (site.flags ?? []).map((kind) => element("small", "flag", say(`flag.${kind}`)));
  if (!site.visit) return [element("span", site.urgent ? "danger" : "", why), ...flags];
  const trip = day.trips[site.visit.trip];
  const swatch = element("i", "swatch");
  swatch.style.background = trip.colour;
  const when = say("visit.at", trip.truck, String(trip.number), site.visit.arrival);
  return [swatch, element("b", "", when), element("small", "", why), ...flags];
}
