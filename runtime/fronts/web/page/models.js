// Which model is in the editor: a served file, an example, a handout's, a new one or an opened one.
import { readAddress } from "./address.js";
import { backend } from "./backend.js";
import { followFile } from "./disk.js";
import { byId, on, selectById } from "./dom.js";
import { editor, foldNotes } from "./editor.js";
import { followAddress, keepInHistory } from "./history.js";
import { watchFiles } from "./opening.js";
import { forgetPlanes } from "./planes.js";
import { change, given, noModel, noTrial, onChange, shown, state, usualLook } from "./state.js";
import { recall, remember } from "./storage.js";

const newText = `title "My model"

X -r-> 2X        # births
2X -r/K-> X      # crowding

r = 1 in [0, 3]
K = 10
X = 1
`;

/** @param {State} opened */
function open(opened) {
  shown.view = null;
  forgetPlanes();
  Object.assign(state, opened);
  if (editor.getValue() !== opened.text) {
    editor.setValue(opened.text);
    editor.clearHistory();
  }
  foldNotes();
  change({});
}

/**
 * Only the size of type outlasts a model.
 * @param {Partial<Model>} model
 */
function switchTo(model) {
  keepInHistory();
  open({ ...noModel, ...noTrial(), ...usualLook(), isLarge: state.isLarge, ...model });
}

/** @param {Example[]} examples */
function offerModels(examples) {
  const handout = document.getElementById("handout")?.textContent || "";
  /** @param {string} name @returns {Model | undefined} */
  const example = (name) => examples.filter((each) => each.name === name)
    .map(({ text, dataText }) => ({ ...noModel, example: name, text, dataText }))[0];
  const own = readAddress(handout, (name) => example(name) || noModel);
  const select = selectById("examples");
  select.append(new Option("", ""), ...examples.map(({ name, title }) => new Option(title, name)));
  select.options[0].hidden = true;
  const isOwn = () => own.text !== "" && !state.example && state.modelName === own.modelName;
  const original = () => (example(state.example) || (isOwn() ? own : state)).text;
  onChange((isDragging) => {
    if (isDragging) return;
    select.value = state.example;
    given.settings = (isOwn() ? own : noTrial()).settings;
    byId("revert").hidden = state.text === original();
    if (state.example) remember(state.example, state.text === original() ? null : state.text);
  });
  on("examples", "change", () => {
    const draft = recall(select.value);
    switchTo({ ...example(select.value), ...(draft !== null && { text: draft }) });
  });
  on("revert", "click", () => {
    editor.setValue(original());
    foldNotes();
  });
  on("new", "click", () => {
    switchTo({ modelName: "my_model.rxn", text: newText });
    editor.focus();
  });
  watchFiles(switchTo);
  byId("choices").hidden = false;
  /** @param {string} name @returns {Model} */
  const missing = (name) => ({ ...noModel, text: `# There is no example called ${JSON.stringify(name)}. Choose one from the list.\n` });
  followAddress((name) => example(name) || (name ? missing(name) : own), handout || "example=rabbits_foxes", open);
}

export async function openModel() {
  const file = backend.isInBrowser ? null : /** @type {DiskFile} */ (await backend.get("file"));
  if (file && file.path) {
    followFile(file);
    // The text is the file's, and so is not in the address.
    followAddress(() => ({ ...state, dataText: "" }), "", (opened) => open({ ...opened, text: editor.getValue() }));
  } else {
    offerModels(/** @type {Example[]} */ (await backend.get("examples")));
  }
}
