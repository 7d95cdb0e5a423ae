import { byId, make, rounded } from "./dom.js";

/** @typedef {(name: string, value: number, isDragging: boolean) => void} OnSet */

/** @type {Map<string, {slider: HTMLInputElement, box: HTMLInputElement}>} */
const inputs = new Map();
let layout = "";

/** @param {Control} control @param {OnSet} onSet @returns {HTMLElement[]} */
function makeRow({ name, label, min, max }, onSet) {
  const step = 10 ** Math.floor(Math.log10((max - min) / 100));
  const slider = make("input", { type: "range", id: `slider-${name}`, min: String(min), max: String(max), step: rounded(step, 1) });
  const box = make("input", { type: "number", id: `box-${name}`, step: "any", ariaLabel: `${name}, as a number` });
  slider.addEventListener("input", () => {
    box.value = slider.value;
    onSet(name, slider.valueAsNumber, true);
  });
  slider.addEventListener("change", () => onSet(name, slider.valueAsNumber, false));
  box.addEventListener("input", () => {
    if (Number.isFinite(box.valueAsNumber)) onSet(name, box.valueAsNumber, false);
  });
  inputs.set(name, { slider, box });
  return [make("label", { htmlFor: slider.id, textContent: name, title: label || name }), slider, box];
}

/** @param {Control[]} controls @param {Record<string, number>} settings @param {OnSet} onSet */
export function showControls(controls, settings, onSet) {
  const wanted = JSON.stringify(controls.map(({ name, label, min, max, isSpecies }) => [name, label, min, max, isSpecies]));
  if (wanted !== layout) {
    layout = wanted;
    inputs.clear();
    for (const [id, holdsSpecies] of /** @type {const} */ ([["parameters", false], ["amounts", true]])) {
      byId(id).replaceChildren(...controls.filter(({ isSpecies }) => isSpecies === holdsSpecies).flatMap((each) => makeRow(each, onSet)));
    }
  }
  for (const control of controls) {
    const row = inputs.get(control.name);
    if (!row) continue;
    // A reply may be older than the slider's position.
    const isSet = control.name in settings;
    const value = isSet ? settings[control.name] : control.value;
    row.slider.value = String(value);
    if (row.box !== document.activeElement && value !== null) row.box.value = rounded(value, 6);
    row.box.classList.toggle("changed", isSet);
  }
}
