// Files that are opened or dropped. The engine decodes them, and turns SBML and .net into .rxn text.
import { ask, failure, work } from "./backend.js";
import { byId, inputById, on } from "./dom.js";
import { showDiagnostics } from "./editor.js";
import { change, mostBytes, state } from "./state.js";

// SBML shrinks severalfold as it becomes .rxn text.
const mostFileBytes = 8 * mostBytes;

/** @typedef {{name: string, text: string, isRxn: boolean}} TextFile */

/** @param {string} name @param {number} limit */
const tooLarge = (name, limit) => new Error(`${name} is larger than the page's limit of ${limit / mostBytes} MB; use the installed program`);

/** @param {File} file @returns {Promise<TextFile>} */
export async function readTextFile(file) {
  if (file.size > mostFileBytes) throw tooLarge(file.name, mostFileBytes);
  const { text, isRxn, errors } = /** @type {Decoded} */ (await work("decode", file));
  if (text === undefined) throw new Error(`${file.name}: ${errors ? [errors[0].message, errors[0].help].filter(Boolean).join("; ") : "stopped"}`);
  // eslint-disable-next-line no-control-regex
  if (/[\0-\x08]/.test(text)) throw new Error(`${file.name} is not a text file; the page opens .rxn, SBML, .net and .csv files`);
  return { name: file.name, text, isRxn };
}

/**
 * The path by which a text uses the file, if it does.
 * @param {string} text @param {string} name @returns {string | undefined}
 */
function pathIn(text, name) {
  return Array.from(text.matchAll(/\b(?:use\s*|source=)["“]([^"”\n]*)["”]/g), (match) => match[1]).find((path) => path.split("/").pop() === name);
}

/** @param {TextFile[]} opened @param {(model: Partial<Model>) => void} switchTo */
async function take(opened, switchTo) {
  /** @param {string[]} texts @param {TextFile} file */
  const pathAmong = (texts, { name }) => texts.map((text) => pathIn(text, name)).find(Boolean);
  /** @param {string[]} texts */
  const usedBy = (texts) => Object.fromEntries(opened.map((file) => [pathAmong(texts, file), file.text]).filter(([path]) => path));
  const present = [state.text, ...Object.values(state.files)];
  if (opened.every((file) => pathAmong(present, file))) return change({ files: { ...state.files, ...usedBy(present) } });
  const texts = opened.map(({ text }) => text);
  const [main = opened[0], ...others] = opened.filter((file) => !pathAmong(texts, file));
  const files = usedBy(texts);
  const converted = main.isRxn ? null : await ask({ command: "convert", format: "rxn", model: { text: main.text, name: main.name, files } })
    .catch((error) => Promise.reject(new Error(`${main.name}: ${error.message}`)));
  const text = converted ? String(converted.result) : main.text;
  if (text.length > mostBytes) throw tooLarge(converted ? `As .rxn text, ${main.name}` : main.name, mostBytes);
  switchTo({ modelName: `${main.name.replace(/\.[^.]*$/, "")}.rxn`, text, files: converted ? {} : files });
  const notes = (converted ? converted.messages : []).map(({ message }) => `${main.name}: ${message}.`);
  if (others.length > 0) notes.push(`${main.name} does not use ${others.map(({ name }) => name).join(", ")}, so only it was opened.`);
  byId("status").textContent = notes.join(" ");
}

/** @param {(model: Partial<Model>) => void} switchTo */
export function watchFiles(switchTo) {
  /** @param {FileList | null | undefined} list */
  function open(list) {
    if (!list || list.length === 0) return;
    Promise.all(Array.from(list, readTextFile)).then((files) => take(files, switchTo)).catch((error) => {
      showDiagnostics([failure(error)]);
      byId("diagnostics").scrollIntoView({ block: "nearest" });
    });
  }
  const chooser = inputById("chooser");
  on("open", "click", () => {
    chooser.value = "";
    chooser.click();
  });
  on("chooser", "change", () => open(chooser.files));
  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files);
  });
}
