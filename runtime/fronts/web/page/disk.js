// Keeps the editor in step with the file that `rxnrun serve` was given.
import { backend, work } from "./backend.js";
import { byId, showText } from "./dom.js";
import { editor, replaceText, showDiagnostics } from "./editor.js";
import { recall, remember } from "./storage.js";

/**
 * Unsaved edits, with the text and version that they began from.
 * @typedef {{text: string, base: string, version: string}} Draft
 */

/** @param {string} key @returns {Draft | null} */
function storedDraft(key) {
  return JSON.parse(recall(key) || "null");
}

/** @param {string} key @param {string} base @param {string} version */
function storeDraft(key, base, version) {
  const text = editor.getValue();
  remember(key, text === base ? null : JSON.stringify({ text, base, version }));
}

/** @param {DiskFile} first */
export function followFile(first) {
  let disk = first;
  let { base, version } = storedDraft(disk.path) || { base: disk.text, version: disk.version };
  let isSaving = false;
  const isEdited = () => editor.getValue() !== base;

  function showState() {
    storeDraft(disk.path, base, version);
    const name = disk.path.split("/").pop();
    let state = isEdited() ? `${name}: not saved` : `${name}`;
    if (disk.version !== version) {
      state = disk.version ? `${name} was changed elsewhere, so your edits cannot be saved over it` : `${name} is gone from the disk`;
    }
    showText("file-state", state);
    byId("save").toggleAttribute("disabled", disk.version !== "" && (!isEdited() || disk.version !== version));
    byId("revert").hidden = !isEdited();
  }

  function takeDisk() {
    ({ text: base, version } = disk);
    if (editor.getValue() !== base) replaceText(base);
    showState();
  }

  async function poll() {
    const before = version;
    const now = /** @type {DiskFile} */ (await backend.get("file"));
    if (isSaving || version !== before) return;
    disk = now;
    if (disk.version && disk.version !== version && (!isEdited() || editor.getValue() === disk.text)) takeDisk();
    else showState();
  }

  async function save() {
    const text = editor.getValue();
    isSaving = true;
    const reply = /** @type {Saved} */ (await work("save", { text, version }));
    isSaving = false;
    if (reply.errors) return showDiagnostics(reply.errors);
    // Polling leaves these alone while a save is under way.
    // eslint-disable-next-line require-atomic-updates
    if (reply.version) [base, version] = [text, reply.version];
    return poll();
  }

  editor.setValue((storedDraft(disk.path) || disk).text);
  editor.clearHistory();
  editor.on("change", showState);
  byId("save").hidden = false;
  byId("save").addEventListener("click", save);
  byId("revert").addEventListener("click", takeDisk);
  window.addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    save();
  });
  setInterval(() => poll().catch(() => showText("file-state", "the server has stopped")), 700);
  showState();
}
