// The customer list. Only one page of rows is ever in the document, so its size does not slow it.

const PAGE_ROWS = 15;

/** @type {Record<string, (site: Site) => unknown>} */
const FILTERS = {
  all: () => true,
  planned: (site) => site.visit,
  unplanned: (site) => site.leftOut,
  high: (site) => site.class === "high",
  moderate: (site) => site.class === "moderate",
  flagged: (site) => site.flags,
};

const byText = new Intl.Collator("en", { numeric: true }).compare;

/**
 * The order of each column on its first click, which puts the most pressing first.
 * @type {Record<string, (a: Site, b: Site) => number>}
 */
const ORDERS = {
  id: (a, b) => byText(a.id, b.id),
  left: (a, b) => a.left[1] - b.left[1],
  empty: (a, b) => byText(a.empty ?? "9999", b.empty ?? "9999"),
  read: (a, b) => (b.read ?? Number.MAX_VALUE) - (a.read ?? Number.MAX_VALUE),
  risk: (a, b) => b.risk - a.risk || ORDERS.left(a, b),
  visit: (a, b) => (a.visit && b.visit
    ? a.visit.trip - b.visit.trip || a.visit.number - b.visit.number
    : Number(!a.visit) - Number(!b.visit) || ORDERS.risk(a, b)),
};

/** @param {string} text Returns it without the differences of case, width and kana that a search ignores. */
function foldText(text) {
  const katakanaToHiragana = -0x60;
  return text.normalize("NFKC").toLowerCase()
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + katakanaToHiragana));
}

class CustomerList {
  /** @type {{site: Site, text?: string}[]} The text to search is made on first use. */
  entries = day.sites.map((site) => ({ site }));
  query = "";
  filter = "all";
  order = "risk";
  reversed = false;
  first = 0;

  constructor() {
    this.sort();
  }

  /** Takes over the list's elements. It is called again when the language changes. */
  attach() {
    const search = /** @type {HTMLInputElement} */ (byId("search"));
    search.value = this.query;
    search.oninput = () => this.update({ query: search.value });
    byId("filters").replaceChildren(...Object.entries(FILTERS).map(([filter, passes]) => {
      const chip = element("button", "", say(`list.${filter}`), element("span", "", wholeNumber(day.sites.filter(passes).length)));
      chip.dataset.filter = filter;
      chip.onclick = () => this.update({ filter });
      return chip;
    }));
    for (const head of all("[data-sort]")) {
      head.onclick = () => {
        this.reversed = head.dataset.sort === this.order && !this.reversed;
        this.order = head.dataset.sort ?? "";
        this.sort();
        this.update({});
      };
    }
    byId("previous").onclick = () => this.turn(-PAGE_ROWS);
    byId("next").onclick = () => this.turn(PAGE_ROWS);
    this.show();
  }

  sort() {
    const sign = this.reversed ? -1 : 1;
    this.entries.sort((a, b) => sign * ORDERS[this.order](a.site, b.site));
  }

  /** @param {number} rows */
  turn(rows) {
    this.update({ first: this.first + rows });
    if (byId("rows").getBoundingClientRect().top < 0) byId("customers").scrollIntoView();
  }

  /** @param {{query?: string, filter?: string, first?: number}} change */
  update(change) {
    Object.assign(this, { first: 0 }, change);
    this.show();
  }

  /** Returns the customers that pass the filter and hold every word of the query. */
  matches() {
    const words = foldText(this.query).split(/\s+/).filter(Boolean);
    return this.entries.filter((entry) => FILTERS[this.filter](entry.site) && words.every((word) => {
      const { id, name, address, note, meters } = entry.site;
      entry.text ??= foldText([id, name, address, note, meters].join("\n")).replaceAll(" ", "");
      return entry.text.includes(word);
    }));
  }

  show() {
    const found = this.matches();
    const end = Math.min(this.first + PAGE_ROWS, found.length);
    byId("rows").replaceChildren(...found.slice(this.first, end).map(({ site }) => customerRow(site)));
    byId("count").textContent = found.length === 0
      ? say("list.nothing")
      : say("list.count", ...[this.first + 1, end, found.length].map(wholeNumber));
    byId("previous").toggleAttribute("disabled", this.first === 0);
    byId("next").toggleAttribute("disabled", end === found.length);
    all("[data-filter]").forEach((chip) => chip.setAttribute("aria-pressed", String(chip.dataset.filter === this.filter)));
    const descending = this.reversed !== ["risk", "read"].includes(this.order);
    for (const head of all("[data-sort]")) {
      head.ariaSort = head.dataset.sort !== this.order ? null : descending ? "descending" : "ascending";
    }
  }
}

/** @param {Site} site */
function customerRow(site) {
  const figures = Object.entries({ gas: describeGas, empty: describeEmpty, read: describeReading, risk: describeRisk });
  return element("tr", "",
    element("td", "wide", ...describeName(site)),
    ...figures.map(([head, describe]) => {
      const cell = element("td", "", ...describe(site));
      cell.dataset.head = say(`head.${head}`);
      return cell;
    }),
    element("td", "wide", ...describeDecision(site), ...additions.actions(site)));
}
