// The service worker. Once the first page is up it keeps the whole app, checker included, and Yosys when that is first fetched.
//
// A new build takes over only once the old one's tabs are closed, so that the two never mix.

importScripts("manifest.js");

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
// One site may hold a copy for each of several courses.
const PREFIX = `shiftsim ${worker.registration.scope} `;
const APP = PREFIX + MANIFEST.version;
const YOSYS = PREFIX + MANIFEST.yosysVersion;

async function keepApp() {
    const cache = await caches.open(APP);
    await cache.addAll(MANIFEST.files.map((file) => new Request(file, { cache: "no-cache" })));
}

async function dropOldBuilds() {
    const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== APP && name !== YOSYS);
    await Promise.all(old.map((name) => caches.delete(name)));
    await worker.clients.claim();
}

/** @param {FetchEvent} event */
async function answer(event) {
    const { request } = event;
    const isYosys = request.url.startsWith(`${worker.registration.scope}yowasp/`);
    const cache = await caches.open(isYosys ? YOSYS : APP);
    const name = request.url.split(/[?#]/)[0] === worker.registration.scope ? "index.html" : request;
    const kept = await cache.match(name, { ignoreSearch: true, ignoreVary: true });
    // Some servers send `index.html` on to the folder, and a page may not be opened from an answer that says so.
    if (kept) return new Response(kept.body, kept);
    const response = await fetch(request).catch(() => new Response("Offline", { status: 503 }));
    if (isYosys && response.ok) event.waitUntil(cache.put(request, response.clone()));
    return response;
}

worker.addEventListener("install", (event) => event.waitUntil(keepApp()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOldBuilds()));
worker.addEventListener("fetch", (event) => event.respondWith(answer(event)));
