import { byId } from "./dom.js";

/** @param {number} value @param {number} digits @returns {string} */
export function rounded(value, digits) {
  const number = Number(value.toPrecision(digits));
  return number !== 0 && (Math.abs(number) < 1e-4 || Math.abs(number) >= 1e7) ? number.toExponential().replace("e+", "e") : String(number);
}

/**
 * As people type numbers: with a point or a comma, an exponent, times pi, or as a fraction.
 * @param {string} text @returns {number | string} The number, or what is wrong.
 */
export function readNumber(text) {
  const parts = text.normalize("NFKC").replace(/[−–]/g, "-").split(/[/⁄]/).map((part) => part.trim());
  const unclear = parts.find((part) => /^[-+]?[1-9]\d{0,2},\d{3}$/.test(part));
  if (unclear) return `Write ${unclear.replace(",", "")} or ${unclear.replace(",", ".")}; ${unclear} could be either.`;
  const [above, below = 1] = parts.map((part) => {
    const [, sign, digits, pi] = /^([-+]?)((?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)?(?:\s*\*?\s*(pi|π))?$/i.exec(part) || [];
    return digits || pi ? Number(sign + (digits || "1").replace(",", ".")) * (pi ? Math.PI : 1) : NaN;
  });
  return parts.length <= 2 && Number.isFinite(above / below) ? above / below : `“${text}” is not a number such as 0.5, 2e-3 or 1/7.`;
}

/**
 * Hands on what is typed in a box, at each key or only when it is entered. An empty box is null.
 * @param {HTMLInputElement} box @param {"input" | "change"} when
 * @param {(value: number | null) => string | void} take Gives what is wrong with the value, if anything.
 */
export function watchNumber(box, when, take) {
  /** @param {boolean} isFinished */
  function read(isFinished) {
    const value = box.value.trim() === "" ? null : readNumber(box.value);
    const problem = (typeof value === "string" ? value : take(value)) || "";
    box.setAttribute("aria-invalid", String(problem !== ""));
    byId("status").textContent = isFinished ? problem : "";
    box.setCustomValidity(problem);
    if (problem && isFinished) box.reportValidity();
  }
  if (when === "input") box.addEventListener("input", () => read(false));
  box.addEventListener("change", () => read(true));
}

/**
 * Leaves a box alone while it is being typed in.
 * @param {HTMLInputElement} box @param {number | null} value @param {number} digits
 */
export function showNumber(box, value, digits) {
  if (box === document.activeElement) return;
  const text = value === null ? "" : rounded(value, digits);
  if (box.value !== text) box.value = text;
  // A box that cut 2e-11 short would show another number.
  const size = Math.max(4, text.length);
  if (box.size !== size) box.size = size;
  if (box.getAttribute("aria-invalid") === "true") box.setAttribute("aria-invalid", "false");
}
