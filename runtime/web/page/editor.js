import { byId, make } from "./dom.js";

const statement = /^(title|species|signed|compartment|const|simulate\s+to|start|at|every|when|module|use)(?=\s+[^\s=:+<-])/;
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
  screenReaderLabel: "The model's text",
  // The Tab key must still lead out of the editor.
  extraKeys: { Tab: false, "Shift-Tab": false },
});

/** @type {{clear(): void}[]} */
let marks = [];
let shown = "";

/** @param {Diagnostic} diagnostic @returns {{clear(): void}} */
function mark({ line, column, length, isError, message }) {
  // The server counts characters, and the editor UTF-16 units.
  const characters = Array.from(editor.getLine(line - 1) || "");
  const first = Math.max(0, Math.min(column, characters.length) - 1);
  /** @param {number} count */
  const position = (count) => ({ line: line - 1, ch: characters.slice(0, count).join("").length });
  const className = isError ? "marked-error" : "marked-warning";
  return editor.markText(position(first), position(first + Math.max(length, 1)), { className, attributes: { title: message } });
}

/** @param {Diagnostic[]} diagnostics */
export function showDiagnostics(diagnostics) {
  if (diagnostics.length === 0 && shown === "[]") return;
  shown = JSON.stringify(diagnostics);
  marks.forEach((each) => each.clear());
  marks = diagnostics.filter(({ line }) => line > 0).map(mark);
  byId("diagnostics").replaceChildren(...diagnostics.map(({ line, message, help, isError }) => {
    const textContent = line > 0 ? `Line ${line}: ${message}` : message;
    return make("li", { className: isError ? "error" : "", textContent }, make("small", { textContent: help }));
  }));
}

/** @param {string} text */
export function replaceText(text) {
  const cursor = editor.getCursor();
  editor.setValue(text);
  editor.setCursor(cursor);
}
