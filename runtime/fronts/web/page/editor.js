import { ask, failure } from "./backend.js";
import { byId, make } from "./dom.js";
import { state } from "./state.js";

const statement =
  /^(title|species|signed|compartment|const|simulate\s+to|start|at|every|when|fast|solve|history|require|module|use)(?=\s+[^\s=:+<-])/;
/** @type {[RegExp, string | null][]} */
const tokens = [
  [/^#.*/, "comment"],
  [/^"(\\.|[^"\\])*"?/, "string"],
  [/^(and|or|not|in)(?=\s+[^\s=:+<-])/, "keyword"],
  [/^[\p{L}_][\p{L}\p{N}\p{M}_]*/u, null],
  [/^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/, "number"],
  [/^(->|<-|=>|:=|→|←|-(?=[^\s]*(->|→)))/, "operator"],
];

CodeMirror.defineMode("rxn", () => ({
  token(stream) {
    if (/(^|[;{])\s*$/.test(stream.string.slice(0, stream.pos)) && stream.match(statement)) return "keyword";
    const found = tokens.find(([pattern]) => stream.match(pattern));
    if (!found) stream.next();
    return found ? found[1] : null;
  },
}));

export const editor = CodeMirror(byId("editor"), {
  mode: "rxn",
  theme: "rxn",
  lineNumbers: true,
  lineWrapping: true,
  // The page opens a file that is dropped.
  dragDrop: false,
  screenReaderLabel: "The model's text",
  // The Tab key must still lead out of the editor.
  extraKeys: { Tab: false, "Shift-Tab": false },
});

/** @type {{clear(): void}[]} */
let marks = [];
let shown = "";

/**
 * The engine counts characters, and the editor UTF-16 units.
 * @param {Place} place @returns {Position}
 */
function positionOf({ line, column }) {
  return { line: line - 1, ch: Array.from(editor.getLine(line - 1) || "").slice(0, column - 1).join("").length };
}

/** @param {Diagnostic} diagnostic @returns {{clear(): void}} */
function mark({ line, column, length, isError, message }) {
  const first = Math.max(1, Math.min(column, Array.from(editor.getLine(line - 1) || "").length));
  const options = { className: isError ? "marked-error" : "marked-warning", attributes: { title: message } };
  return editor.markText(positionOf({ line, column: first }), positionOf({ line, column: first + Math.max(length, 1) }), options);
}

/** @param {Fix} fix */
function apply({ edits }) {
  const lastFirst = [...edits].reverse().sort((a, b) => b.from.line - a.from.line || b.from.column - a.from.column);
  editor.operation(() => lastFirst.forEach(({ from, to, text }) => editor.replaceRange(text, positionOf(from), positionOf(to))));
  editor.focus();
}

async function fixAll() {
  const { text, files } = state;
  try {
    const { result } = await ask({ command: "check", fix: true, model: { text, files } });
    if (state.text === text) replaceText(/** @type {{text: string}} */ (result).text);
  } catch (error) {
    showDiagnostics([failure(error)]);
  }
}

/** @param {Diagnostic} diagnostic @returns {HTMLElement} */
function item({ line, message, help, isError, fix }) {
  const button = fix && make("button", { className: "fix", textContent: fix.sure ? "Fix" : "Try that", onclick: () => apply(fix) });
  const text = line > 0 ? `Line ${line}: ${message}` : message;
  return make("li", { className: isError ? "error" : "" }, button || "", text, make("small", { textContent: help }));
}

/** @param {Diagnostic[]} diagnostics @param {boolean} areCurrent Whether their places are those of the editor's text. */
export function showDiagnostics(diagnostics, areCurrent = true) {
  const wanted = areCurrent ? JSON.stringify(diagnostics) : "";
  if (wanted === shown && wanted !== "") return;
  shown = wanted;
  marks.forEach((each) => each.clear());
  marks = diagnostics.filter(({ line }) => line > 0).map(mark);
  const items = diagnostics.map((each) => item(areCurrent ? each : { ...each, fix: null }));
  const hasSeveral = areCurrent && diagnostics.filter(({ fix }) => fix?.sure).length > 1;
  if (hasSeveral) items.unshift(make("li", {}, make("button", { id: "fix-all", textContent: "Fix all that are sure", onclick: fixAll })));
  byId("diagnostics").replaceChildren(...items);
}

editor.on("change", () => {
  shown = "";
  byId("diagnostics").querySelectorAll("button").forEach((button) => (button.disabled = true));
});

/**
 * The comments at the top, which the page shows as notes.
 * @param {string} text @returns {{first: number, lines: string[]}}
 */
export function openingComments(text) {
  const [, heading = "", comments = ""] = /^(\s*title\b.*\n\s*)?((?:#.*\n)*)/.exec(text) || [];
  return { first: heading.split("\n").length - 1, lines: comments.split("\n").slice(0, -1) };
}

/** @type {{clear(): void} | null} */
let fold = null;

/** So that the reactions are in view. A click, or the cursor, unfolds them. */
export function foldNotes() {
  const { first, lines } = openingComments(editor.getValue());
  fold?.clear();
  if (lines.length < 2) return;
  const replacedWith = make("span", { className: "fold", textContent: `# ${lines.length} lines of notes …`, onclick: () => fold?.clear() });
  fold = editor.markText({ line: first, ch: 0 }, { line: first + lines.length - 1, ch: Infinity }, { replacedWith, clearOnEnter: true });
}

/** @param {string} text */
export function replaceText(text) {
  const cursor = editor.getCursor();
  editor.setValue(text);
  editor.setCursor(cursor);
}
