// Starts the page, switches its language, and prepares it for the printer.

document.documentElement.classList.add("live");
const customers = new CustomerList();
let map = start();

/** Brings the page's present elements to life, and returns their map. */
function start() {
  customers.attach();
  byId("language").onclick = switchLanguage;
  byId("print").onclick = () => printPage(null);
  for (const button of all("[data-print]")) button.onclick = () => printPage(button.closest(".sheet"));
  return new TripMap();
}

/** Swaps the page for a copy of the one that waits in the other language. */
function switchLanguage() {
  const waiting = /** @type {HTMLTemplateElement} */ (byId("other-language")).content;
  const shown = [...byId("page").childNodes];
  document.documentElement.lang = byId("language").lang;
  byId("page").replaceChildren(waiting);
  waiting.append(...shown);
  map = start();
  byId("language").focus();
}

/** @param {Element | null} sheet The one driver's sheet to print, or nothing for the whole page. */
function printPage(sheet) {
  all(".sheet").forEach((each) => each.classList.toggle("alone", each === sheet));
  print();
}

document.addEventListener("click", (event) => {
  const id = /** @type {Element} */ (event.target).closest("[data-site]")?.getAttribute("data-site");
  const site = day.sites.find((each) => each.id === id);
  if (site) map.showSite(site);
});

addEventListener("beforeprint", () => {
  all("details.printed").forEach((list) => list.setAttribute("open", ""));
  map.resize(PRINTED.width, PRINTED.height, PRINTED.density);
});

addEventListener("afterprint", () => {
  all(".alone").forEach((sheet) => sheet.classList.remove("alone"));
  map.resize();
});
