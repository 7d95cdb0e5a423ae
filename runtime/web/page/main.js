import { viewRequester } from "./api.js";
import { showControls } from "./controls.js";
import { openDocument } from "./document.js";
import { byId, offer, selectById } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { editor, showDiagnostics } from "./editor.js";
import { showMarkup } from "./markup.js";
import { watchPlane } from "./plane.js";
import { watchPointing } from "./pointing.js";

/** @returns {Pick<Wishes, "settings" | "axes" | "starts" | "xRange" | "yRange" | "parameter">} */
const untouched = () => ({ settings: Object.create(null), axes: [], starts: [], xRange: null, yRange: null, parameter: "" });

let chosen = untouched();
let tab = "plots";
/** @type {number | null} */
let seed = null;
// The last good view.
/** @type {View | null} */
let view = null;
// The axes as they were when a drag began.
/** @type {Partial<Wishes> | null} */
let held = null;
// In a drag, the pictures follow every move and the text only so many milliseconds apart, or at a pause.
const textInterval = 500;
const pause = 150;
let lastText = 0;
let pauseTimer = 0;

/** @returns {Control | undefined} */
function variedControl() {
  const controls = view ? view.controls : [];
  return controls.find(({ name }) => name === chosen.parameter) || controls.find(({ hasRange }) => hasRange) || controls[0];
}

/** @returns {Wishes} */
function wishes() {
  const varied = variedControl();
  const diagram = { parameter: varied ? varied.name : "", parameterRange: varied ? /** @type {Pair} */ ([varied.min, varied.max]) : null };
  return { text: editor.getValue(), tab, seed, end: null, timeFrames: [], ...chosen, ...diagram, ...held };
}

/** @param {View} shown @returns {Partial<Wishes>} */
function axesOf({ pictures: { phase, time }, end }) {
  const frame = phase && phase.frames[0];
  return { isDragging: true, end, timeFrames: time ? time.frames : [], ...(frame && { xRange: frame.x.range, yRange: frame.y.range }) };
}

/** @type {import("./controls.js").OnSet} */
function set(name, value, isDragging) {
  chosen.settings[name] = value;
  if (!held) lastText = performance.now();
  held = isDragging && view ? held || axesOf(view) : null;
  clearTimeout(pauseTimer);
  refresh();
}

// A value that is typed in the text wins over its slider.
/** @param {View} next @returns {boolean} */
function dropOutdatedSettings(next) {
  const outdated = (view ? view.controls : []).filter(({ name, written }) =>
    name in chosen.settings && !next.controls.some((each) => each.name === name && each.written === written));
  outdated.forEach(({ name }) => delete chosen.settings[name]);
  return outdated.length > 0;
}

/** @param {Reply} reply */
function show(reply) {
  if ("replaced" in reply) return;
  byId("pictures").classList.toggle("stale", "errors" in reply);
  if ("errors" in reply) return showDiagnostics(reply.errors);
  const needsAnother = dropOutdatedSettings(reply) || (!view && tab === "bifurcation");
  view = reply;
  const title = view.title || "rxnrun";
  if (byId("title").textContent !== title) document.title = byId("title").textContent = title;
  showDiagnostics(view.diagnostics);
  showControls(view.controls, chosen.settings, set);
  for (const [id, markup] of Object.entries(view.sections)) showMarkup(id, markup);
  for (const [id, { svg, problem, sentences }] of Object.entries(view.pictures)) {
    showMarkup(id, svg);
    byId(`${id}-problem`).textContent = problem;
    if (id === "bifurcation") showMarkup("sentences", sentences.map((sentence) => `<li>${sentence}</li>`).join(""));
  }
  const species = view.controls.filter(({ isSpecies }) => isSpecies).map(({ name }) => name);
  offer("axis-x", species, view.axes[0]);
  offer("axis-y", [...species, ""], view.axes[1] || "");
  offer("parameter", view.controls.map(({ name }) => name), wishes().parameter);
  clearTimeout(pauseTimer);
  if (Object.keys(view.sections).length === 0) pauseTimer = setTimeout(catchUpText, pause);
  document.dispatchEvent(new Event("drawn"));
  if (needsAnother) refresh();
}

/** @returns {Wishes} */
function nextWishes() {
  const isBrief = held !== null && performance.now() - lastText < textInterval;
  if (!isBrief) lastText = performance.now();
  return { ...wishes(), isBrief };
}

function catchUpText() {
  lastText = -Infinity;
  refresh();
}

const refresh = viewRequester(nextWishes, show, (isBusy) => isBusy && byId("pictures").classList.add("stale"));

/** @param {Partial<ReturnType<typeof untouched>>} changes */
function choose(changes) {
  chosen = { ...chosen, ...changes };
  held = null;
  refresh();
}

/** @param {string} id @param {string} event @param {() => void} action */
const on = (id, event, action) => byId(id).addEventListener(event, action);

for (const name of ["plots", "bifurcation"]) {
  on(`tab-${name}`, "click", () => {
    tab = name;
    document.body.classList.toggle("bifurcating", tab === "bifurcation");
    for (const each of ["plots", "bifurcation"]) byId(`tab-${each}`).setAttribute("aria-pressed", String(each === tab));
    refresh();
  });
}
for (const id of ["axis-x", "axis-y"]) {
  on(id, "change", () => {
    const axes = [selectById("axis-x").value, selectById("axis-y").value];
    // Choosing the other axis' species swaps the two.
    choose({ axes: axes[0] === axes[1] && view ? [...view.axes].reverse() : axes, starts: [], xRange: null, yRange: null });
  });
}
on("parameter", "change", () => choose({ parameter: selectById("parameter").value }));
on("reset", "click", () => choose(untouched()));
on("fit", "click", () => choose({ xRange: null, yRange: null }));
on("clear", "click", () => choose({ starts: [] }));
on("random", "change", () => {
  seed = seed === null ? Math.floor(Math.random() * 1e6) : null;
  refresh();
});
watchPlane(() => view, (start) => choose({ starts: [...chosen.starts.slice(-39), start] }), (xRange, yRange) => choose({ xRange, yRange }));
watchPointing(() => (view ? view.reactionLines : []));
offerDownloads(wishes);
editor.on("change", () => refresh());
openDocument(() => {
  view = null;
  choose(untouched());
});
