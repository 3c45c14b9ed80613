// Keeps the page's files, so that it opens without the server, and without telling it.

/** The build sets both. Its hash changes this script, which has browsers fetch the new files. */
declare const FILES: string[];
declare const BUILD: string;

/** TypeScript's types for a service worker cannot stand beside those of the DOM. */
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

declare const self: {
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
};

const kept = new Set(FILES.map((file) => new URL(file, location.href).pathname));

async function install(): Promise<void> {
  await (await caches.open(BUILD)).addAll(FILES);
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  for (const name of await caches.keys()) if (name !== BUILD) await caches.delete(name);
  await self.clients.claim();
}

async function answer(request: Request): Promise<Response> {
  // The page asks so when the kept files carry a policy that names an earlier relay.
  if (request.headers.has('x-refresh')) await install();
  const options = { cacheName: BUILD, ignoreSearch: true, ignoreVary: true };
  return (await caches.match(request, options)) ?? fetch(request);
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('fetch', (event) => {
  if (kept.has(new URL(event.request.url).pathname)) event.respondWith(answer(event.request));
});

export {};
