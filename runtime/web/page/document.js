import { get, post, unreachable } from "./api.js";
import { byId, selectById } from "./dom.js";
import { editor, replaceText, showDiagnostics } from "./editor.js";

/**
 * Unsaved edits, with the text and version that they began from.
 * @typedef {{text: string, base: string, version: string}} Draft
 */

/** @param {string} key @returns {Draft | null} */
function storedDraft(key) {
  return JSON.parse(sessionStorage.getItem(key) || "null");
}

/** @param {string} key @param {string} base @param {string} version */
function storeDraft(key, base, version) {
  const text = editor.getValue();
  if (text === base) sessionStorage.removeItem(key);
  else sessionStorage.setItem(key, JSON.stringify({ text, base, version }));
}

/** @param {DiskFile} first */
function followFile(first) {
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
    byId("status").textContent = state;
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
    const now = /** @type {DiskFile} */ (await get("file"));
    if (isSaving || version !== before) return;
    disk = now;
    if (disk.version && disk.version !== version && (!isEdited() || editor.getValue() === disk.text)) takeDisk();
    else showState();
  }

  async function save() {
    const text = editor.getValue();
    isSaving = true;
    const reply = /** @type {Saved} */ (await post("save", { text, version }).catch((error) => ({ errors: [unreachable(error)] })));
    isSaving = false;
    if (reply.errors) return showDiagnostics(reply.errors);
    // Polling leaves these alone while a save is under way.
    // eslint-disable-next-line require-atomic-updates
    if (reply.version) [base, version] = [text, reply.version];
    return poll();
  }

  editor.setValue((storedDraft(disk.path) || disk).text);
  editor.on("change", showState);
  byId("save").hidden = false;
  byId("save").addEventListener("click", save);
  byId("revert").addEventListener("click", takeDisk);
  window.addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    save();
  });
  setInterval(() => poll().catch(() => (byId("status").textContent = "the server has stopped")), 700);
  showState();
}

/** @param {Example[]} examples @param {() => void} onSwitch */
function browseExamples(examples, onSwitch) {
  const select = selectById("examples");
  select.append(...examples.map(({ name, title }) => new Option(title, name)));
  select.value = sessionStorage.getItem("example") || "rabbits_foxes";
  const original = () => examples[select.selectedIndex].text;
  function open() {
    sessionStorage.setItem("example", select.value);
    editor.setValue((storedDraft(select.value) || { text: original() }).text);
    onSwitch();
  }
  editor.on("change", () => {
    storeDraft(select.value, original(), "");
    byId("revert").hidden = editor.getValue() === original();
  });
  byId("revert").addEventListener("click", () => replaceText(original()));
  select.addEventListener("change", open);
  byId("examples-label").hidden = false;
  open();
}

/**
 * Fills the editor from the model's file and keeps the two in step, or else offers the examples.
 * @param {() => void} onSwitch Is called when another model takes the editor.
 */
export async function openDocument(onSwitch) {
  const file = /** @type {DiskFile} */ (await get("file"));
  if (file.path) followFile(file);
  else browseExamples(/** @type {Example[]} */ (await get("examples")), onSwitch);
}
