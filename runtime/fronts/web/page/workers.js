import { byId } from "./dom.js";

/** @param {string} id @returns {Response} */
function unpack(id) {
  const text = atob(byId(id).textContent || "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @returns {Promise<{script: string, code: WebAssembly.Module}>} */
async function load() {
  try {
    const script = URL.createObjectURL(new Blob([await unpack("worker-code").text()], { type: "text/javascript" }));
    return { script, code: await WebAssembly.compile(await unpack("engine-code").arrayBuffer()) };
  } catch (error) {
    throw new Error(`this browser cannot run the engine (${error}); it needs Chrome or Edge 97, Firefox 113 or Safari 16.4`);
  }
}

/**
 * One worker, which does one job at a time. A file has no shared memory to signal through, so a job is stopped by ending
 * its worker, and the next job starts another.
 * @param {ReturnType<typeof load>} loading
 */
function lane(loading) {
  /** @type {Worker | null} */
  let worker = null;
  /** @type {((reply: unknown) => void) | null} */
  let finish = null;

  /** @param {unknown} reply @param {boolean} endsWorker */
  function settle(reply, endsWorker) {
    if (worker && endsWorker) {
      worker.onmessage = worker.onerror = null;
      worker.terminate();
      worker = null;
    }
    if (finish) finish(reply);
    finish = null;
  }

  const stop = () => finish && settle({ replaced: true }, true);
  /** @param {string} cause */
  function crash(cause) {
    settle(finish && Promise.reject(new Error(`the engine stopped (${cause}); your text is kept, and any change starts it again`)), true);
  }

  /** @param {MessageEvent} event */
  function hear({ data }) {
    if (data.crash) crash(data.crash);
    else if (data.bytes) settle(data.isFile ? new Blob([data.bytes]) : JSON.parse(new TextDecoder().decode(data.bytes)), false);
    else document.dispatchEvent(new CustomEvent("share", { detail: data.share }));
  }

  /** @param {string} route @param {object} sent @returns {Promise<unknown>} */
  async function ask(route, sent) {
    const body = sent instanceof Blob ? new Uint8Array(await sent.arrayBuffer()) : new TextEncoder().encode(JSON.stringify(sent));
    const { script, code } = await loading;
    stop();
    if (!worker) {
      worker = Object.assign(new Worker(script), { onmessage: hear });
      worker.onerror = ({ message }) => crash(message || "the browser would not start it");
      worker.postMessage({ code });
    }
    worker.postMessage({ route, body });
    return new Promise((resolve) => (finish = resolve));
  }

  return { ask, stop };
}

/**
 * The engine that is packed in this page. runtime/fronts/browser/worker.js is the other side.
 * @returns {Backend}
 */
export function startWorkers() {
  const loading = load();
  const [views, others] = [lane(loading), lane(loading)];
  // The rules for dark pictures come from the engine's palette.
  const styled = views.ask("lesson.css", {}).then(async (style) => (byId("lesson-style").textContent = await /** @type {Blob} */ (style).text()));
  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();
  /** @type {Backend["post"]} */
  function post(route, body) {
    if (route === "view") return views.ask(route, body);
    const reply = queue.then(() => others.ask(route, body));
    queue = reply.catch(() => null);
    return reply;
  }
  /** @type {Backend["get"]} */
  const get = (route) => styled.then(() => views.ask(route, {}));
  return { isInBrowser: true, get, post, stop: () => [views, others].forEach((each) => each.stop()) };
}
