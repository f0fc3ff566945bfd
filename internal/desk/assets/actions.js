// What the desk adds to the report's list and map, and the search for a caller.

const MOST_CALLERS = 8;
/** The ticks that the map shows, each with its colour and its sign. */
const TICK_MARKS = new Map([["done", ["good", "✓"]], ["found_empty", ["high", "✓"]], ["not_made", ["moderate", "×"]]]);

/** @param {Site} site */
function stateOf(site) {
  const states = desk.live?.states ?? {};
  return Object.hasOwn(states, site.id) ? states[site.id] : "ahead";
}

additions.actions = (site) => {
  const open = element("button", "", say("desk.js.open"));
  open.dataset.customer = site.id;
  const state = stateOf(site);
  const ticked = TICK_MARKS.has(state) ? [element("span", "", element("i", `swatch ${state}`), say(`desk.state.${state}`))] : [];
  return [element("div", "row on-site", open, ...ticked)];
};

additions.marks = (painter) => {
  const { pen, view } = painter;
  pen.font = `700 11px ${painter.style.fontFamily}`;
  for (const site of day.sites) {
    const mark = TICK_MARKS.get(stateOf(site));
    if (!mark || !painter.sees(site.at)) continue;
    painter.disc(site.at, 9, "#fff", painter.colour(mark[0]));
    pen.fillStyle = painter.colour(mark[0]);
    pen.fillText(mark[1], ...view.toPixels(site.at));
  }
};

document.querySelector('nav [href="#attention"]')?.setAttribute("href", "#"); // the live alarms stand above the plan's

onStates.push(() => {
  customers.show();
  map.choose(map.site);
});

/** @type {CustomerList | undefined} A list of its own, so that the page's keeps its search and filter. */
let callers;

byId("caller").oninput = byId("caller").onfocus = () => {
  callers ??= new CustomerList();
  callers.query = /** @type {HTMLInputElement} */ (byId("caller")).value.trim();
  const typedID = foldText(callers.query);
  const found = callers.query ? callers.matches().map(({ site }) => site) : [];
  const first = [...found.filter(({ id }) => foldText(id) === typedID), ...found.filter(({ id }) => foldText(id) !== typedID)];
  byId("callers").hidden = !callers.query;
  byId("callers").replaceChildren(...first.slice(0, MOST_CALLERS).map((site) => {
    const choice = element("button", "", element("b", "", site.id), " ", element("bdi", "", site.name ?? ""), element("small", "", site.address ?? ""));
    choice.dataset.customer = site.id;
    return choice;
  }));
  if (found.length > 0) return;
  const byID = element("button", "", say("desk.js.look_up", callers.query));
  byID.dataset.customer = callers.query;
  byId("callers").append(byID);
};

byId("caller").onkeydown = (event) => {
  if (event.key !== "Enter" || event.isComposing || byId("callers").hidden) return;
  event.preventDefault();
  byId("callers").querySelector("button")?.click();
};

document.addEventListener("click", (event) => {
  if (event.target === byId("caller")) return;
  if (byId("callers").contains(/** @type {Node} */ (event.target))) /** @type {HTMLInputElement} */ (byId("caller")).value = "";
  byId("callers").hidden = true;
});
