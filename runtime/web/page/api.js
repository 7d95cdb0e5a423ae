const page = Math.floor(Math.random() * 1e6);

/** @param {string} route @returns {Promise<unknown>} */
export async function get(route) {
  return (await fetch(route)).json();
}

/**
 * Not by `fetch`, whose streams add several milliseconds to each picture.
 * @param {string} route @param {object} body @param {"json" | "blob"} type @returns {Promise<unknown>}
 */
export function post(route, body, type = "json") {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", route);
    request.responseType = type;
    request.setRequestHeader("Content-Type", "application/json");
    request.onerror = () => reject(new Error("no connection"));
    request.onload = () => {
      if (request.status === 200) resolve(request.response);
      else reject(new Error(request.status === 413 ? "the text is too long" : `status ${request.status}`));
    };
    request.send(JSON.stringify({ ...body, page }));
  });
}

/** @param {unknown} error @returns {Diagnostic} */
export function unreachable(error) {
  const message = `the server did not answer (${error instanceof Error ? error.message : error})`;
  return { isError: true, message, help: "is rxnrun serve still running?", line: 0, column: 0, length: 0 };
}

/**
 * Gives a function that asks for the view of the latest wishes. A quick request is left to finish, so that a drag
 * draws as often as it can; a slow one is replaced.
 * @param {() => Wishes} wishes @param {(reply: Reply) => void} show @param {(isBusy: boolean) => void} onBusy
 * @returns {() => void}
 */
export function viewRequester(wishes, show, onBusy) {
  const patience = 250;
  let latest = 0;
  let isOpen = false;
  let isSlow = false;
  let isWanted = false;

  async function send() {
    const number = ++latest;
    [isOpen, isSlow, isWanted] = [true, false, false];
    const timer = setTimeout(() => {
      isSlow = true;
      onBusy(true);
      if (isWanted) send();
    }, patience);
    const reply = /** @type {Reply} */ (await post("view", wishes()).catch((error) => ({ errors: [unreachable(error)] })));
    clearTimeout(timer);
    if (number !== latest) return;
    isOpen = false;
    onBusy(false);
    if (isWanted || "replaced" in reply) send();
    show(reply);
  }

  return () => {
    isWanted = true;
    if (!isOpen || isSlow) send();
  };
}
