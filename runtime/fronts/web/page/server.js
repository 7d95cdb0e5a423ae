const page = Math.floor(Math.random() * 1e6);

/**
 * Not by `fetch`, whose streams add several milliseconds to each picture.
 * @param {string} route @param {object} body @returns {Promise<unknown>}
 */
function post(route, body) {
  return new Promise((resolve, reject) => {
    /** @param {string} cause */
    const fail = (cause) => reject(new Error(`the server did not answer (${cause}); is rxnrun serve still running?`));
    const request = new XMLHttpRequest();
    request.open("POST", route);
    request.responseType = route === "download" ? "blob" : "json";
    request.setRequestHeader("Content-Type", "application/json");
    request.onerror = () => fail("no connection");
    request.onload = () => {
      const { status, response } = request;
      if (status === 413) reject(new Error("the text is too long for the page"));
      else if (status !== 200) fail(`status ${status}`);
      else resolve(response instanceof Blob && response.type !== "application/octet-stream" ? response.text().then(JSON.parse) : response);
    };
    request.send(body instanceof Blob ? body : JSON.stringify(route === "ask" ? body : { ...body, page }));
  });
}

/**
 * The engine in `rxnrun serve`.
 * @type {Backend}
 */
export const server = {
  isInBrowser: false,
  get: async (route) => (await fetch(route)).json(),
  post,
  stop: () => post("stop", {}),
};
