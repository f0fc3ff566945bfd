// A service worker that keeps the page, so that it opens again with no signal. The page holds no data.
const PAGE = new URL("./", location.href).href;
const PATIENCE_MS = 3000;

async function fetchAndKeep() {
  const response = await fetch(PAGE);
  if (!response.ok) throw new Error(`status ${response.status}`);
  await (await caches.open("lpgplan-driver")).put(PAGE, response.clone());
  return response;
}

async function openPage() {
  const fresh = fetchAndKeep();
  const kept = await caches.match(PAGE);
  if (!kept) return fresh;
  const waited = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([fresh.catch(() => kept), waited]);
}

addEventListener("install", (event) => event.waitUntil(fetchAndKeep().then(() => skipWaiting())));
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate" && event.request.url.split("#")[0] === PAGE) event.respondWith(openPage());
});
