// Between a picture's values, shares of its frames, and the screen.
import { byId } from "./dom.js";
import { shown } from "./state.js";

/** @param {Scale} scale @param {number} share @returns {number} */
export function valueAt({ range: [low, high], isLogarithmic }, share) {
  return isLogarithmic ? low * (high / low) ** share : low + share * (high - low);
}

/** @param {Scale} scale @param {number} value @returns {number} */
export function shareOf({ range: [low, high], isLogarithmic }, value) {
  return isLogarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/**
 * An angle comes round again.
 * @param {Scale} scale @param {number} value @param {number} turn @returns {number}
 */
export function shareWithinTurn(scale, value, turn) {
  const [low, high] = scale.range;
  return shareOf(scale, turn > 0 && (value < low || value > high) ? value - turn * Math.round((value - (low + high) / 2) / turn) : value);
}

/**
 * With no more digits than a pointer can mean.
 * @param {Scale} scale @param {number} share @returns {number}
 */
export function roundValueAt(scale, share) {
  const value = valueAt(scale, share);
  const digits = Math.ceil(Math.log10(Math.abs(value / (valueAt(scale, share + 1e-3) - value))));
  return digits >= 1 ? Number(value.toPrecision(Math.min(digits + 1, 17))) : 0;
}

/** @param {Pair} shares @returns {boolean} */
export const isInside = (shares) => shares.every((share) => share > -1e-9 && share < 1 + 1e-9);

/** @param {string} id @returns {Frame[]} */
export const framesOf = (id) => shown.view?.pictures[id]?.frames || [];

/** @param {string} id @returns {DOMRect} */
const sheetOf = (id) => byId(id).querySelector("svg")?.viewBox.baseVal || new DOMRect(0, 0, 1, 1);

/** @param {string} id @param {Frame} frame @param {{clientX: number, clientY: number}} pointer @returns {Pair} */
export function sharesAt(id, { x, y }, { clientX, clientY }) {
  const box = byId(id).getBoundingClientRect();
  const unit = box.width / sheetOf(id).width;
  return [((clientX - box.left) / unit - x.page[0]) / (x.page[1] - x.page[0]), ((clientY - box.top) / unit - y.page[0]) / (y.page[1] - y.page[0])];
}

/**
 * Lays an element over a picture, or hides it if that is outside the frame.
 * @param {HTMLElement} element @param {string} id @param {Frame} frame @param {Pair} shares
 */
export function place(element, id, { x, y }, shares) {
  const { width, height } = sheetOf(id);
  element.hidden = !isInside(shares);
  element.style.left = `${(100 * (x.page[0] + shares[0] * (x.page[1] - x.page[0]))) / width}%`;
  element.style.top = `${(100 * (y.page[0] + shares[1] * (y.page[1] - y.page[0]))) / height}%`;
}

/** @param {string} id @param {Frame} frame @param {Pair} shares @param {string} text */
export function showTip(id, frame, shares, text) {
  const tip = byId(`${id}-tip`);
  tip.textContent = text;
  place(tip, id, frame, shares);
  if (!tip.hidden) tip.style.left = `${Math.max(0, Math.min(tip.offsetLeft + 14, byId(id).clientWidth - tip.offsetWidth))}px`;
}

/** @type {Record<string, Pair | undefined>} */
export const arrowKeys = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {Pair} shares @param {Pair} by @returns {Pair} */
export function nudged(shares, by) {
  return /** @type {Pair} */ (shares.map((share, axis) => Math.min(1, Math.max(0, share + by[axis] / 40))));
}
