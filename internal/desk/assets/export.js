// Takes files that are chosen, or dropped anywhere on the page.

/** @param {FileList | null | undefined} files */
function sendExport(files) {
  if (!files?.length) return;
  const body = new FormData();
  for (const file of files) body.append("file", file);
  openPanel("/export/files", { method: "POST", body }, say("desk.js.checking"));
}

document.addEventListener("change", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  if (field.id === "export-files") sendExport(field.files);
});

for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") sendExport(event.dataTransfer.files);
  });
}
