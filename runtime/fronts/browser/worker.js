// Runs in the worker, after Emscripten's own script. The page's workers.js is the other side.
/* global startEngine */

/** @type {Promise<Engine>} */
let started;
let lastProgress = 0;

/** @param {number} share */
function onProgress(share) {
  if (performance.now() - lastProgress < 100) return;
  lastProgress = performance.now();
  postMessage({ share });
}

/** @param {WebAssembly.Module} code @returns {Promise<Engine>} */
function start(code) {
  return new Promise((resolve, reject) => startEngine({
    instantiateWasm: (imports, take) => WebAssembly.instantiate(code, imports).then(take).catch(reject),
    onProgress,
    onReply: (bytes, isFile) => postMessage({ bytes, isFile }, { transfer: [bytes.buffer] }),
  }).then(resolve, reject));
}

/** @param {{route: string, body: Uint8Array}} request */
async function answer({ route, body }) {
  const engine = await started;
  const head = new TextEncoder().encode(`${route}\n`);
  const inbox = engine._rxn_inbox(head.length + body.length);
  engine.HEAPU8.set(head, inbox);
  engine.HEAPU8.set(body, inbox + head.length);
  lastProgress = performance.now();
  engine._rxn_answer();
}

onmessage = ({ data }) => {
  if (data.code) started = start(data.code);
  else answer(data).catch((error) => postMessage({ crash: String(error.message || "it ran out of room") }));
};
