import { byId, make } from "./dom.js";
import { rounded, showNumber, watchNumber } from "./numbers.js";
import { setValues, state } from "./state.js";

/** @type {Map<string, {slider: HTMLInputElement, box: HTMLInputElement}>} */
const inputs = new Map();
let layout = "";

/** @param {Control} control @returns {HTMLElement[]} */
function makeRow({ name, label, isAmount }) {
  const slider = make("input", { type: "range", id: `slider-${name}` });
  const box = make("input", { type: "text", id: `box-${name}`, autocomplete: "off", spellcheck: false, ariaLabel: `${name}, as a number` });
  slider.addEventListener("input", () => {
    box.value = rounded(slider.valueAsNumber, 12);
    setValues({ [name]: Number(box.value) }, true);
  });
  slider.addEventListener("change", () => setValues({ [name]: Number(rounded(slider.valueAsNumber, 12)) }));
  watchNumber(box, "input", (value) => {
    if (value === null) return `${name} needs a value.`;
    return value < 0 && isAmount ? `${name} is an amount, and cannot be negative.` : setValues({ [name]: value });
  });
  inputs.set(name, { slider, box });
  return [make("label", { htmlFor: slider.id, textContent: name, title: label || name }), slider, box];
}

/**
 * In steps that are round, and in random runs whole individuals. A value that was typed past an end moves that end.
 * @param {HTMLInputElement} slider @param {Control} control @param {number} value @param {number | null} systemSize
 */
function placeSlider(slider, { min, max, isAmount, isSpecies }, value, systemSize) {
  const wasWidened = slider.dataset.range === `${min},${max}`;
  const [low, high] = [Math.min(min, value, wasWidened ? Number(slider.min) : min), Math.max(max, value, wasWidened ? Number(slider.max) : max)];
  const round = 10 ** Math.floor(Math.log10((high - low) / 100));
  const step = systemSize && isAmount && isSpecies ? Math.ceil(round * systemSize - 1e-9) / systemSize : round;
  const wanted = { min: rounded(Math.ceil(low / step - 1e-9) * step, 12), max: String(high), step: rounded(step, 12), "data-range": `${min},${max}` };
  for (const [key, text] of Object.entries(wanted)) if (slider.getAttribute(key) !== text) slider.setAttribute(key, text);
  slider.value = String(value);
}

/** @param {View} view */
export function showControls({ controls, systemSize }) {
  const wanted = JSON.stringify(controls.map(({ name, label, isSpecies, isAmount }) => [name, label, isSpecies, isAmount]));
  if (wanted !== layout) {
    layout = wanted;
    inputs.clear();
    for (const [id, holdsSpecies] of /** @type {const} */ ([["parameters", false], ["amounts", true]])) {
      byId(id).replaceChildren(...controls.filter(({ isSpecies }) => isSpecies === holdsSpecies).flatMap(makeRow));
    }
  }
  for (const control of controls) {
    const row = inputs.get(control.name);
    if (!row) continue;
    // A reply may be older than the slider's position.
    const isSet = control.name in state.settings;
    const value = isSet ? state.settings[control.name] : control.value;
    placeSlider(row.slider, control, value ?? 0, systemSize);
    showNumber(row.box, value, 6);
    row.box.classList.toggle("changed", isSet);
  }
}
