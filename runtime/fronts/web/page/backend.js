import { byId } from "./dom.js";
import { server } from "./server.js";
import { startWorkers } from "./workers.js";

export const backend = window.pristinePage ? startWorkers() : server;

/** Milliseconds after which work counts as slow. */
const patience = 250;
let slowJobs = 0;

/** @param {unknown} error @param {string} help @returns {Diagnostic} */
export function failure(error, help = "") {
  return { isError: true, message: error instanceof Error ? error.message : String(error), help, line: 0, column: 0, length: 0 };
}

/**
 * Shows progress and a Stop button while slow work is under way. A failure comes as `errors`.
 * @param {string} route @param {object} body @param {() => void} onSlow @returns {Promise<unknown>}
 */
export async function work(route, body, onSlow = () => undefined) {
  let isSlow = false;
  const timer = setTimeout(() => {
    isSlow = true;
    ++slowJobs;
    byId("progress").removeAttribute("value");
    byId("busy").hidden = false;
    onSlow();
  }, patience);
  const reply = await backend.post(route, body).catch((error) => ({ errors: [failure(error)] }));
  clearTimeout(timer);
  if (isSlow && --slowJobs === 0) byId("busy").hidden = true;
  return reply;
}

/**
 * Runs one of the program's commands. Throws if there is no result.
 * @template Result @param {object} request @returns {Promise<Asked<Result>>}
 */
export async function ask(request) {
  const reply = /** @type {Asked<Result> & {errors?: Diagnostic[]}} */ (await work("ask", request));
  if (reply.result) return reply;
  const [first] = reply.errors || (reply.messages || []).filter(({ severity }) => severity === "error");
  throw new Error(first ? [first.message, first.help].filter(Boolean).join("; ") : "it was stopped");
}

document.addEventListener("share", (event) => {
  const share = /** @type {CustomEvent<number>} */ (event).detail;
  if (share > 0) byId("progress").setAttribute("value", String(share));
});
