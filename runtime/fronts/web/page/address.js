// The state as the parameters of an address. docs/browser.md lists them, and handout.cpp in the engine writes some too.
import { mostStarts, noModel, noTrial, usualLook } from "./state.js";

export const layers = ["nullclines", "arrows", "separatrices", "equilibria", "runs", "basins"];
export const tabs = ["plots", "contours", "space", "section", "network", "bifurcation"];

/** @param {string} text @returns {string} */
function escaped(text) {
  // Half of a surrogate pair cannot be encoded. Marks that end a link in a message are, and those that read well are not.
  const whole = new TextDecoder("utf-8", { ignoreBOM: true }).decode(new TextEncoder().encode(text));
  return encodeURIComponent(whole).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)
    .replace(/%2C|%3D|%2F/g, decodeURIComponent).replace(/%20/g, "+");
}

/**
 * @param {Model & Trial & Partial<Look>} state
 * @param {(example: string) => Model} known What the reader has already, which is left out.
 * @returns {string}
 */
export function writeAddress(state, known) {
  const base = known(state.example);
  /** @type {[string, unknown][]} */
  const parts = [["example", state.example || null], ["name", state.modelName === base.modelName ? null : state.modelName]];
  for (const [name, value] of Object.entries(state.settings)) parts.push(["set", `${name}=${value}`]);
  for (const [name, value] of Object.entries(state.solver)) parts.push(["solver", `${name}=${value}`]);
  for (const start of state.starts) parts.push(["start", start]);
  for (const moved of state.movedStarts) parts.push(["move", moved]);
  parts.push(["axes", state.axes.join() || null], ["x", state.xRange], ["y", state.yRange], ["to", state.end],
    ["log", state.isLogarithmic], ["backward", state.isBackward || null], ["hide", state.hidden?.join() || null],
    ["seed", state.seed], ["size", state.systemSize], ["tab", state.tab === "plots" ? null : state.tab],
    ["vary", state.parameter || null], ["and", state.secondParameter || null], ["large", state.isLarge || null],
    ["data", state.dataText === base.dataText ? null : state.dataText], ["map", state.dataMap || null], ["from", state.dataFrom || null],
    ["estimate", state.estimate || null], ["noise", state.noise === "normal" ? null : state.noise],
    ["before", state.before && writeAddress({ ...state.before, example: "" }, () => ({ ...state, dataText: "" }))]);
  if (state.text !== base.text || JSON.stringify(state.files) !== JSON.stringify(base.files)) {
    parts.push(["model", state.text]);
    for (const [name, text] of Object.entries(state.files)) parts.push(["file", name], ["text", text]);
  }
  return parts.filter(([, value]) => value !== null && value !== undefined).map(([key, value]) => `${key}=${escaped(String(value))}`).join("&");
}

/** @param {string | null} text @param {number} count @returns {number[] | null} */
function numbers(text, count) {
  const list = (text || "").split(",").map((part) => (part.trim() ? Number(part) : NaN));
  return list.length === count && list.every(Number.isFinite) ? list : null;
}

/** @param {string | null} text @returns {Pair | null} */
function range(text) {
  const ends = numbers(text, 2);
  return ends && ends[0] < ends[1] ? [ends[0], ends[1]] : null;
}

/** @param {string | null} text @returns {number | null} */
function positive(text) {
  return Number(text) > 0 && Number.isFinite(Number(text)) ? Number(text) : null;
}

/**
 * A later key wins, and a part that makes no sense is left out.
 * @param {string} address @param {(example: string) => Model} known @returns {State}
 */
export function readAddress(address, known) {
  const parts = new URLSearchParams(address);
  /** @param {string} key */
  const last = (key) => parts.getAll(key).pop() ?? null;
  /** @param {string} key */
  const pairs = (key) => parts.getAll(key).map((each) => [each.slice(0, each.lastIndexOf("=")), each.slice(each.lastIndexOf("=") + 1)]);
  const { example, modelName, text, files, dataText } = known(last("example") || "");
  /** @type {State} */
  const state = { ...noModel, ...noTrial(), ...usualLook(), example, text, files, modelName: last("name") ?? modelName };
  if (parts.has("model")) {
    state.text = (last("model") || "").replace(/\r\n?/g, "\n");
    state.files = Object.fromEntries(parts.getAll("file").map((name, i) => [name, parts.getAll("text")[i] || ""]));
  }
  for (const [name, value] of pairs("set")) if (numbers(value, 1)) state.settings[name] = Number(value);
  for (const [name, value] of pairs("solver")) state.solver[name] = value;
  for (const start of parts.getAll("start").slice(-mostStarts).map((each) => numbers(each, 2))) if (start) state.starts.push([start[0], start[1]]);
  for (const moved of parts.getAll("move").map((each) => numbers(each, 3))) if (moved) state.movedStarts.push([moved[0], [moved[1], moved[2]]]);
  const before = last("before");
  return Object.assign(state, {
    axes: last("axes")?.split(",") || [],
    xRange: range(last("x")),
    yRange: range(last("y")),
    end: positive(last("to")),
    isLogarithmic: parts.has("log") ? last("log") !== "false" : null,
    isBackward: parts.has("backward") && last("backward") !== "false",
    isLarge: parts.has("large") && last("large") !== "false",
    hidden: layers.filter((layer) => last("hide")?.split(",").includes(layer)),
    seed: /^\d{1,15}$/.test(last("seed") || "") ? Number(last("seed")) : null,
    systemSize: positive(last("size")),
    tab: tabs.find((tab) => tab === last("tab")) || "plots",
    parameter: last("vary") || "",
    secondParameter: last("and") || "",
    dataText: last("data")?.replace(/\r\n?/g, "\n") ?? dataText,
    dataMap: last("map") || "",
    dataFrom: last("from") || "",
    estimate: last("estimate") || "",
    noise: ["log", "poisson"].find((noise) => noise === last("noise")) || "normal",
    before: before === null ? null : trialIn(readAddress(before, () => state)),
  });
}

/**
 * What decides the runs, without how they are looked at.
 * @param {State} state @returns {Model & Trial}
 */
export function trialIn({ modelName, text, files, settings, solver, axes, starts, movedStarts }) {
  return { example: "", modelName, text, files, dataText: "", settings, solver, axes, starts, movedStarts };
}
