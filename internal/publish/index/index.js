// Switches the language, marks today's plan, and shows times by the reader's clock.

const versions = [...document.querySelectorAll(".version")];
for (const button of document.querySelectorAll("button")) {
  button.hidden = false;
  button.onclick = () => {
    const other = versions.find((version) => version.hasAttribute("hidden"));
    versions.forEach((version) => version.toggleAttribute("hidden", version !== other));
    document.documentElement.lang = other?.getAttribute("lang") ?? "";
    other?.querySelector("button")?.focus();
  };
}

/** @param {Date} moment @returns {string} The local time, as 2024-11-19 17:05. */
function local(moment) {
  const shifted = new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace("T", " ");
}

for (const time of document.querySelectorAll("time")) time.textContent = local(new Date(time.dateTime));
const today = local(new Date()).slice(0, 10);
document.querySelectorAll(`[data-date="${today}"] .badge`).forEach((badge) => badge.removeAttribute("hidden"));
