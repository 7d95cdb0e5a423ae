// A model's opening comments, in which what they say to try is a button.
import { byId, make } from "./dom.js";
import { editor, openingComments } from "./editor.js";
import { readNumber } from "./numbers.js";
import { marksAfterTurning } from "./planes.js";
import { change, noTrial, shown, state } from "./state.js";

const option = String.raw`--(?:set[ =][^\s=]+=[-\d.eE/]*\d|to[ =][\d.eE]*\d|axes[ =][^\s,]+,[\p{L}\p{N}_]+|kind[ =]\w+|log\b)`;
const suggestion = new RegExp(`((?:rxnrun plot )?${option}(?: ${option})*|the line \`[^\`]+\`)`, "u");
/** @type {Record<string, string>} */
const tabOfKind = { phase: "plots", time: "plots", contours: "contours", network: "network", "3d": "space", section: "section" };

/** @param {string} options @returns {HTMLElement} */
function optionsButton(options) {
  /** @type {Partial<State>} */
  const changes = {};
  const words = [];
  for (const [, name, value = ""] of options.matchAll(/--(\w+)(?:[ =](?!--)(\S+))?/g)) {
    if (name === "set") {
      const [target, number] = value.split("=");
      const read = readNumber(number);
      if (typeof read === "number") changes.settings = Object.assign(changes.settings || noTrial().settings, { [target]: read });
      words.push(`${target} = ${number}`);
    } else if (name === "to" && Number(value) > 0) {
      changes.end = Number(value);
      words.push(`run to ${value}`);
    } else if (name === "axes") {
      changes.axes = value.split(",");
      words.push(value.split(",").reverse().join(" against "));
    } else if (name === "log") {
      changes.isLogarithmic = true;
      words.push("a log scale");
    } else if (name === "kind") {
      changes.tab = tabOfKind[value] || "plots";
      if (!options.includes("--axes")) words.push(`the ${value} view`);
    }
  }
  const onclick = () => change({ ...changes, ...(changes.axes && marksAfterTurning(shown.view?.axes || [], changes.axes)) });
  return make("button", { className: "try", textContent: words.join(", "), onclick });
}

/** @param {string} line @returns {HTMLElement} */
function lineButton(line) {
  function add() {
    if (!state.text.split("\n").includes(line)) editor.replaceRange(`${state.text.endsWith("\n") ? "" : "\n"}${line}\n`, { line: Infinity, ch: 0 });
  }
  return make("button", { className: "try", textContent: `the line ${line}`, onclick: add });
}

/** @param {string} text @returns {HTMLElement} */
function paragraph(text) {
  const isAnswer = /^(Look for|Try)\b/i.test(text);
  const parts = text.split(suggestion).map((part, i) => {
    if (i % 2 === 0) return make("span", { className: isAnswer ? "answer" : "", textContent: part });
    return part.startsWith("the line") ? lineButton(part.split("`")[1]) : optionsButton(part);
  });
  const label = make("span", { className: "question", textContent: "Try: " });
  return make("p", {}, isAnswer && parts.length > 1 ? label : "", ...parts);
}

let shownNotes = "";

/** @param {string} text */
export function showNotes(text) {
  const notes = openingComments(text).lines.map((line) => line.replace(/^#+\s*/, "")).join("\n");
  if (notes === shownNotes) return;
  shownNotes = notes;
  const paragraphs = notes.split(/\n\n+|\n(?=Try\b|Look for\b)/i).map((each) => each.replace(/\s+/g, " ").trim()).filter(Boolean);
  byId("notes").replaceChildren(...paragraphs.map(paragraph));
}
