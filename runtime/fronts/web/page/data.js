// A table of measurements: pasted, dropped or opened, drawn on the plots, and fitted.
import { ask } from "./backend.js";
import { byId, inputById, make, on, selectById, showText } from "./dom.js";
import { keepInHistory } from "./history.js";
import { showMarkup } from "./markup.js";
import { readTextFile } from "./opening.js";
import { change, mostBytes, setValues, state } from "./state.js";

const boxes = /** @type {const} */ ([["data-text", "dataText"], ["data-map", "dataMap"], ["data-from", "dataFrom"], ["estimate", "estimate"]]);
const panel = /** @type {HTMLDetailsElement} */ (byId("data"));
/** What the fit on the page is of. */
let fittedQuestion = "";

const question = () => JSON.stringify([state.text, state.dataText, state.dataMap, state.dataFrom, state.estimate, state.noise]);

/** @param {string} tag @param {string[]} cells */
const row = (tag, cells) => make("tr", {}, ...cells.map((textContent) => make(tag === "th" ? "th" : "td", { textContent })));

/** @param {FitResult} result @param {string} svg */
function showFit(result, svg) {
  byId("fit-words").replaceChildren(
    make("p", { textContent: result.summary }),
    make("table", {}, row("th", ["", "value", "95% interval"]), ...result.rows.map((cells) => row("td", cells))),
    make("p", { textContent: `Negative log-likelihood ${result.negative_log_likelihood.toFixed(2)}; AIC ${result.aic.toFixed(2)}.` }),
    make("ul", {}, ...result.remarks.map((textContent) => make("li", { textContent }))),
  );
  showMarkup("fit-picture", svg.slice(svg.indexOf("<svg")));
  fittedQuestion = question();
  // Back undoes the fit.
  keepInHistory();
  setValues(Object.fromEntries(Object.entries(result.estimates).map(([name, { value }]) => [name, Number(value.toPrecision(7))])));
}

async function fit() {
  const asked = question();
  byId("fit-data").toggleAttribute("disabled", true);
  showText("fit-problem", "");
  try {
    const reply = await ask({
      command: "fit", format: "svg", wording: "none", model: { text: state.text, name: state.modelName || undefined, files: state.files },
      data_text: state.dataText, map: state.dataMap || null, from: state.dataFrom || null, estimate: state.estimate || null,
      noise: state.noise, set: Object.fromEntries(Object.entries(state.settings)), ...state.solver,
    });
    if (asked === question()) showFit(/** @type {FitResult} */ (reply.caption), String(reply.result));
  } catch (error) {
    showText("fit-problem", error instanceof Error ? error.message : String(error));
  }
  byId("fit-data").toggleAttribute("disabled", false);
}

/** @param {string} dataText */
function take(dataText) {
  panel.open = true;
  if (dataText.length > mostBytes) return showText("fit-problem", "the table is larger than the page's limit of 1 MB; use the installed program");
  return change({ dataText, tab: "plots" });
}

/** @param {File} file */
function takeFile(file) {
  readTextFile(file).then(({ text }) => take(text)).catch((error) => {
    panel.open = true;
    showText("fit-problem", error.message);
  });
}

/** What needs no reply from the engine. */
export function showData() {
  if (state.dataText && !inputById("data-text").value) panel.open = true;
  for (const [id, key] of boxes) if (inputById(id).value !== state[key]) inputById(id).value = state[key];
  selectById("noise").value = state.noise;
  byId("fit-controls").hidden = state.dataText.trim() === "";
  if (fittedQuestion !== question()) showText("fit-problem", "");
  byId("fit-result").hidden = fittedQuestion !== question();
}

/** @param {Diagnostic[]} messages */
export function showDataMessages(messages) {
  byId("data-messages").replaceChildren(...messages.map(({ isError, line, message, help }) => make("li", { className: isError ? "error" : "" },
    `${line > 0 ? `Line ${line}: ` : ""}${message}`, make("small", { textContent: help }))));
}

export function watchData() {
  for (const [id, key] of boxes) on(id, "input", () => change({ [key]: inputById(id).value }));
  on("noise", "change", () => change({ noise: selectById("noise").value }));
  on("fit-data", "click", fit);
  const chooser = inputById("data-chooser");
  on("open-data", "click", () => {
    chooser.value = "";
    chooser.click();
  });
  on("data-chooser", "change", () => chooser.files?.[0] && takeFile(chooser.files[0]));
  window.addEventListener("dragover", (event) => event.preventDefault());
  // It comes before the listeners that open a model, and before the editor's.
  window.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || !(/\.(csv|tsv|tab|dat)$/i.test(file.name) || (event.target instanceof Node && panel.contains(event.target)))) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    takeFile(file);
  }, true);
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") || "";
    const isTyping = event.target instanceof Element && event.target.closest('textarea, input[type="text"], .CodeMirror');
    if (!isTyping && /\n.*\d/.test(text)) take(text);
  });
}
