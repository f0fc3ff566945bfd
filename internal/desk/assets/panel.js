// The panel at the side, and the forms that ask the desk for something. The desk
// writes every piece of markup; whatever else it says is shown as text.

/** @typedef {{folder: string, parts?: Record<string, string>, states: Record<string, string>}} LiveState */
/** @typedef {{url: string, attribution: string, maxZoom: number, origin: {lat: number, lon: number}}} Tiles */
/** @type {{phrases: Record<string, string>, live?: LiveState, tiles?: Tiles}} */
const desk = JSON.parse(byId("desk-data").textContent ?? "");
Object.assign(day.phrases[document.documentElement.lang] ??= {}, desk.phrases);

const panel = /** @type {HTMLDialogElement} */ (byId("panel"));
/** Ends what was asked for the panel, once that shows something else. */
let showing = new AbortController();

const STATUS = { noContent: 204, reload: 205, signedOut: 401, questioned: 409 };

/**
 * Returns the desk's answer. With none, the status is 0 and the text says so.
 * The desk refuses in plain text, so an error in any other form is a proxy's, and counts as none.
 * @param {string} address
 * @param {RequestInit} [options]
 */
async function ask(address, options) {
  try {
    const response = await fetch(address, options);
    if (response.status === STATUS.signedOut) location.reload();
    const fromDesk = response.ok || response.headers.get("Content-Type")?.startsWith("text/plain");
    if (fromDesk) return { ok: response.ok, status: response.status, text: await response.text() };
  } catch {
    // there is no connection, or the question was withdrawn
  }
  return { ok: false, status: 0, text: say("desk.js.no_answer") };
}

/** @param {string} text */
function problem(text) {
  const shown = element("p", "problem", text.trim());
  shown.role = "alert";
  return shown;
}

/** @param {string | Node} content The desk's markup, or a node. */
function showPanel(content) {
  showing.abort();
  showing = new AbortController();
  if (typeof content === "string") byId("panel-body").innerHTML = content;
  else byId("panel-body").replaceChildren(content);
  if (!panel.open) panel.showModal();
  panel.scrollTop = 0;
  all("#panel [data-load]").forEach(loadPart);
}

/** @param {HTMLElement} part One that the desk takes longer over. */
async function loadPart(part) {
  const narrow = part.clientWidth < 480 ? "&narrow" : "";
  const answer = await ask(part.dataset.load + narrow, { signal: showing.signal });
  if (answer.ok) part.innerHTML = answer.text;
  else part.replaceChildren(problem(answer.text));
}

/**
 * Shows the desk's answer in the panel, and a phrase until it comes. Closing the panel withdraws the question.
 * @param {string} address
 * @param {RequestInit} [options]
 */
async function openPanel(address, options = {}, meanwhile = say("desk.js.loading")) {
  showPanel(element("p", "waiting-for", meanwhile));
  const { signal } = showing;
  const answer = await ask(address, { ...options, signal });
  if (signal.aborted) return;
  if (answer.status === STATUS.reload) location.reload();
  else showPanel(answer.ok ? answer.text : problem(answer.text));
}

/** @param {string} id */
function openCustomer(id) {
  openPanel(`customer?${new URLSearchParams({ id })}`);
}

/**
 * Sends a form, and shows a refusal beside it so that nothing typed is lost.
 * @param {HTMLFormElement} form
 * @param {URLSearchParams} body
 */
async function post(form, body) {
  // The same entry keeps its ID, so that sending it again after no answer cannot record it twice.
  const said = body.toString();
  if (form.dataset.said !== said) Object.assign(form.dataset, { said, entry: crypto.randomUUID() });
  body.set("entry", form.dataset.entry ?? "");
  form.querySelector(".problem")?.remove();
  form.inert = true;
  const answer = await ask(form.dataset.post ?? "", { method: "POST", body });
  form.inert = false;
  if (answer.status === STATUS.reload) return location.reload();
  if (!answer.ok) {
    form.append(problem(answer.text));
    if (answer.status === STATUS.questioned) form.querySelector(".sure")?.removeAttribute("hidden");
    return;
  }
  if (answer.status !== STATUS.noContent && form.isConnected && panel.open) showPanel(answer.text);
  refresh();
}

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const { get, post: address, wait, confirm: question } = form.dataset;
  if (!get && !address) return;
  event.preventDefault();
  const body = new URLSearchParams(/** @type {string[][]} */ ([...new FormData(form, event.submitter)]));
  if (question && !confirm(question)) return;
  if (get) openPanel(`${get}?${body}`);
  else if (wait) openPanel(address ?? "", { method: "POST", body }, wait);
  else post(form, body);
});

document.addEventListener("change", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  if ("resubmit" in field.dataset) field.form?.requestSubmit();
});

document.addEventListener("click", (event) => {
  const clicked = /** @type {HTMLElement} */ (event.target);
  const asked = /** @type {HTMLElement | null} */ (clicked.closest("[data-open], [data-customer], .alert [data-site]"));
  if (clicked.closest("#close, [data-close]")) panel.close();
  if (!asked) return;
  event.preventDefault();
  if (asked.dataset.open) openPanel(asked.dataset.open);
  else openCustomer(asked.dataset.customer ?? asked.dataset.site ?? "");
});

panel.addEventListener("pointerdown", (event) => {
  if (event.clientX < panel.getBoundingClientRect().left) panel.close();
});
panel.addEventListener("close", () => {
  if (!panel.open) showing.abort();
});
