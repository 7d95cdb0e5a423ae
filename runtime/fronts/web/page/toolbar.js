// The switches and boxes that say how the model is looked at.
import { layers, tabs, trialIn } from "./address.js";
import { byId, inputById, offer, on, selectById, showText } from "./dom.js";
import { editor } from "./editor.js";
import { framesOf, isInside, roundValueAt, sharesAt } from "./frames.js";
import { keepInHistory } from "./history.js";
import { showNumber, watchNumber } from "./numbers.js";
import { marksAfterTurning } from "./planes.js";
import { change, given, setValues, shown, state } from "./state.js";

const fitted = { xRange: null, yRange: null };
const limits = /** @type {const} */ ([["x", "xRange"], ["y", "yRange"]]);
const ends = ["low", "high"];

/** @returns {Control | undefined} */
export function variedControl() {
  const controls = shown.view?.controls || [];
  return controls.find(({ name }) => name === state.parameter) || controls.find(({ hasRange }) => hasRange) || controls[0];
}

/** @returns {Control | undefined} */
export function secondControl() {
  return shown.view?.controls.find(({ name }) => name === state.secondParameter && name !== variedControl()?.name);
}

/** @param {MouseEvent} pointer */
function setFromMap(pointer) {
  const [frame] = framesOf("bifurcation");
  const [across, up] = [variedControl(), secondControl()];
  if (!frame || !across || !up || !shown.view?.pictures.glimpse) return;
  const shares = sharesAt("bifurcation", frame, pointer);
  if (isInside(shares)) setValues({ [across.name]: roundValueAt(frame.x, shares[0]), [up.name]: roundValueAt(frame.y, shares[1]) });
}

/** What needs no reply from the engine. */
export function showChoices() {
  const { dataset, classList } = document.body;
  if (dataset.tab !== state.tab) dataset.tab = state.tab;
  for (const tab of tabs) byId(`tab-${tab}`).setAttribute("aria-pressed", String(tab === state.tab));
  for (const layer of layers) inputById(`show-${layer}`).checked = !state.hidden.includes(layer);
  classList.toggle("predicting", state.hidden.includes("equilibria"));
  if (classList.contains("large") !== state.isLarge) {
    classList.toggle("large");
    editor.refresh();
  }
  inputById("large").checked = state.isLarge;
  inputById("backward").checked = state.isBackward;
  inputById("random").checked = state.seed !== null;
  byId("for-random").hidden = state.seed === null;
  showText("pin", state.before ? "Unpin" : "Pin as “before”");
}

/** @param {View} view */
export function showToolbar(view) {
  const species = view.controls.filter(({ isSpecies }) => isSpecies).map(({ name }) => name);
  offer("axis-x", species, view.axes[0]);
  offer("axis-y", [...species, ""], view.axes[1] || "");
  offer("parameter", view.controls.map(({ name }) => name), variedControl()?.name || "");
  const others = view.controls.map(({ name }) => name).filter((name) => name !== variedControl()?.name);
  offer("second-parameter", ["", ...others], secondControl()?.name || "");
  byId("diagram").classList.toggle("is-map", "glimpse" in view.pictures);
  byId("beside-map").hidden = !("glimpse" in view.pictures);
  const [frame] = framesOf("phase");
  for (const [axis] of limits) ends.forEach((end, i) => showNumber(inputById(`${axis}-${end}`), frame ? frame[axis].range[i] : null, 4));
  showNumber(inputById("end"), state.end ?? view.end, 5);
  showNumber(inputById("system-size"), view.systemSize, 6);
  inputById("log").checked = view.isLogarithmic;
  const hasFlow = view.hasFlow && state.tab === "plots";
  for (const id of ["show-nullclines", "show-separatrices", "show-basins", "backward"]) inputById(id).disabled = !hasFlow;
  inputById("show-arrows").disabled = !hasFlow && view.axes.length !== 1;
  byId("play").toggleAttribute("disabled", view.courses?.length === 0);
}

/** @param {"x" | "y"} axis @param {"xRange" | "yRange"} key @param {number} end @param {number | null} value @returns {string | void} */
function setLimit(axis, key, end, value) {
  const [frame] = framesOf("phase");
  if (value === null || !frame) return change({ [key]: null });
  if (frame[axis].isLogarithmic && value <= 0) return "A log scale needs limits above zero.";
  const range = /** @type {Pair} */ ([...(state[key] || frame[axis].range)]);
  const width = range[1] - range[0];
  range[end] = value;
  // The other limit is typed next, so it gives way.
  if (range[0] >= range[1]) range[1 - end] = frame[axis].isLogarithmic ? value * (end ? 0.1 : 10) : value + (end ? -width : width);
  return change({ [key]: range });
}

/**
 * Back undoes it.
 * @param {Partial<State>} changes
 */
function discard(changes) {
  keepInHistory();
  change(changes);
}

export function watchToolbar() {
  for (const tab of tabs) on(`tab-${tab}`, "click", () => change({ tab }));
  for (const layer of layers) on(`show-${layer}`, "change", () => change({ hidden: layers.filter((each) => !inputById(`show-${each}`).checked) }));
  for (const [axis, key] of limits) {
    on(`axis-${axis}`, "change", () => {
      const axes = [selectById("axis-x").value, selectById("axis-y").value];
      // Choosing the other axis' species swaps the two.
      const present = shown.view?.axes || [];
      const chosen = axes[0] === axes[1] ? [...present].reverse() : axes;
      change({ axes: chosen, ...marksAfterTurning(present, chosen) });
    });
    ends.forEach((end, i) => watchNumber(inputById(`${axis}-${end}`), "change", (value) => setLimit(axis, key, i, value)));
  }
  for (const [id, key] of [["end", "end"], ["system-size", "systemSize"]]) {
    watchNumber(inputById(id), "change", (value) => (value !== null && value <= 0 ? "This must be above zero." : change({ [key]: value })));
  }
  on("parameter", "change", () => change({ parameter: selectById("parameter").value }));
  on("second-parameter", "change", () => change({ secondParameter: selectById("second-parameter").value }));
  byId("bifurcation").addEventListener("click", setFromMap);
  on("reset", "click", () => discard({ settings: given.settings, systemSize: null }));
  on("clear", "click", () => discard({ starts: [], movedStarts: [] }));
  on("fit", "click", () => change(fitted));
  on("pin", "click", () => change({ before: state.before ? null : trialIn(state) }));
  on("log", "change", () => change({ isLogarithmic: inputById("log").checked, ...fitted }));
  on("backward", "change", () => change({ isBackward: inputById("backward").checked }));
  on("large", "change", () => change({ isLarge: inputById("large").checked }));
  on("random", "change", () => change({ seed: inputById("random").checked ? Math.floor(Math.random() * 1e6) : null, systemSize: null }));
  on("syntax", "click", () => /** @type {HTMLDialogElement} */ (byId("card")).showModal());
  on("close-card", "click", () => /** @type {HTMLDialogElement} */ (byId("card")).close());
}
