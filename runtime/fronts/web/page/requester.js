import { backend, failure, work } from "./backend.js";
import { on } from "./dom.js";

/**
 * Gives a function that asks for the latest view. A quick request is left to finish, so that a drag draws as often as it
 * can; a slow one is replaced.
 * @param {() => ViewRequest} nextRequest @param {(reply: Reply, request: ViewRequest) => void} show @param {() => void} onSlow
 * @returns {() => void}
 */
export function viewRequester(nextRequest, show, onSlow) {
  let latest = 0;
  let stopped = 0;
  let isOpen = false;
  let isSlow = false;
  let isWanted = false;

  async function send() {
    const number = ++latest;
    const request = nextRequest();
    [isOpen, isSlow, isWanted] = [true, false, false];
    const reply = /** @type {Reply} */ (await work("view", request, () => {
      isSlow = true;
      onSlow();
      if (isWanted) send();
    }));
    if (number !== latest) return;
    isOpen = false;
    if ("replaced" in reply && number === stopped) {
      show({ errors: [failure("the work was stopped", "shorten the run or change the model; any change starts it again")] }, request);
      return;
    }
    if (isWanted || "replaced" in reply) send();
    show(reply, request);
  }

  on("stop", "click", () => {
    stopped = latest;
    backend.stop();
  });
  return () => {
    isWanted = true;
    if (!isOpen || isSlow) send();
  };
}
