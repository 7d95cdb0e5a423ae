import { failure } from "./backend.js";
import { showControls } from "./controls.js";
import { showData, showDataMessages, watchData } from "./data.js";
import { byId, showText } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { editor, showDiagnostics } from "./editor.js";
import { framesOf } from "./frames.js";
import { showMarkup } from "./markup.js";
import { openModel } from "./models.js";
import { isPlaying, showCourses, watchMoment } from "./moment.js";
import { showNotes } from "./notes.js";
import { watchPlane } from "./plane.js";
import { marksAfterTurning } from "./planes.js";
import { watchPointing } from "./pointing.js";
import { viewRequester } from "./requester.js";
import { showStarts } from "./starts.js";
import { change, onChange, shown, state } from "./state.js";
import { secondControl, showChoices, showToolbar, variedControl, watchToolbar } from "./toolbar.js";

// The axes as they were when a drag began.
/** @type {Pick<ViewRequest, "end" | "timeFrames" | "xRange" | "yRange"> | null} */
let held = null;
// In a drag, the pictures follow every move and the text only so many milliseconds apart, or at a pause.
const textInterval = 500;
const pause = 150;
let lastText = 0;
let pauseTimer = 0;
let scale = 1;

/**
 * Keeps the pictures' type readable, whatever room they have.
 * @returns {number}
 */
function fittingScale() {
  const room = byId("pictures").clientWidth;
  const each = matchMedia("(max-width: 56rem)").matches ? room : room / 2;
  return Math.min(1, Math.max(0.6, Math.round((10 * each) / (state.isLarge ? 1000 : 560)) / 10));
}

/** @returns {ViewRequest} */
function request() {
  const [varied, second] = [variedControl(), secondControl()];
  return {
    ...state, scale: state.isLarge ? 0.6 : 1,
    parameter: varied?.name || "", parameterRange: varied ? [varied.min, varied.max] : null,
    secondParameter: second?.name || "", secondRange: second ? [second.min, second.max] : null,
  };
}

/** @returns {ViewRequest} */
function nextViewRequest() {
  const isBrief = held !== null && performance.now() - lastText < textInterval;
  if (!isBrief) lastText = performance.now();
  const still = held && { ...held, isDragging: true, xRange: state.xRange || held.xRange, yRange: state.yRange || held.yRange };
  return { ...request(), ...still, scale, isBrief, wantsCourses: !isBrief || isPlaying() };
}

function catchUpText() {
  lastText = -Infinity;
  refresh();
}

/**
 * A value that is typed in the text wins over its slider, and a plane of other species has other starts and limits.
 * @param {View} last @param {View} next @returns {Partial<State> | null}
 */
function outdatedChoices(last, next) {
  const kept = Object.entries(state.settings).filter(([name]) => {
    const [then, now] = [last, next].map(({ controls }) => controls.find((each) => each.name === name));
    return !then || then.written === now?.written;
  });
  const isOtherPlane = last.axes.join() !== next.axes.join() && next.axes.join() !== state.axes.filter(Boolean).join();
  if (kept.length === Object.keys(state.settings).length && !isOtherPlane) return null;
  const plane = isOtherPlane && { axes: [], ...marksAfterTurning(last.axes, next.axes), isLogarithmic: null };
  return { settings: Object.assign(Object.create(null), Object.fromEntries(kept)), ...plane };
}

/** @param {string} title */
function showTitle(title) {
  if (byId("title").textContent !== title) document.title = byId("title").textContent = title;
}

/** @param {View} view @param {ViewRequest} asked */
function showView(view, asked) {
  const barred = asked.starts.length - view.starts.filter(({ isChosen }) => isChosen).length;
  const note = barred > 0 ? `${barred === 1 ? "one start is" : `${barred} starts are`} left out, as an amount would be negative there.` : "";
  showTitle(view.title || "rxnrun");
  showControls(view);
  for (const [id, markup] of Object.entries(view.sections)) showMarkup(id, markup);
  for (const [id, { svg, problem, sentences }] of Object.entries(view.pictures)) {
    showMarkup(id, svg);
    showText(`${id}-problem`, problem || (id === "phase" ? note : ""));
    if (id === "bifurcation") showMarkup("sentences", sentences.map((sentence) => `<li>${sentence}</li>`).join(""));
  }
  showToolbar(view);
  showStarts(view);
  showDataMessages(view.dataMessages);
}

/** @param {Reply} reply @param {ViewRequest} asked */
function show(reply, asked) {
  if ("replaced" in reply) return;
  const last = shown.view;
  // The reply may be for the model that was open before.
  if (!last && asked.text !== state.text) return;
  byId("pictures").classList.toggle("stale", "errors" in reply);
  showDiagnostics("errors" in reply ? reply.errors : reply.diagnostics, asked.text === state.text);
  // What is on the page is then of another model.
  document.body.classList.toggle("unread", !last && "errors" in reply);
  if (!last) showTitle("rxnrun");
  if (!("errors" in reply)) {
    const outdated = last && outdatedChoices(last, reply);
    shown.view = reply;
    showView(reply, asked);
    showCourses(reply, !last);
    clearTimeout(pauseTimer);
    if (asked.isBrief) pauseTimer = setTimeout(catchUpText, pause);
    // A diagram's parameter is known only from a first view.
    if (outdated || (!last && state.tab === "bifurcation")) change(outdated || {});
  }
  document.dispatchEvent(new CustomEvent("drawn", { detail: asked }));
}

const refresh = viewRequester(nextViewRequest, show, () => byId("pictures").classList.add("stale"));

onChange((isDragging) => {
  const [frame] = framesOf("phase");
  if (!isDragging) {
    held = null;
    showText("status", "");
    showChoices();
    showData();
    showNotes(state.text);
    scale = fittingScale();
  } else if (!held && shown.view) {
    lastText = performance.now();
    held = { end: shown.view.end, timeFrames: framesOf("time"), xRange: frame?.x.range, yRange: frame?.y.range };
  }
  clearTimeout(pauseTimer);
  refresh();
});
editor.on("change", () => editor.getValue() !== state.text && change({ text: editor.getValue() }));
window.addEventListener("resize", () => shown.view && fittingScale() !== scale && change({}));
watchToolbar();
watchData();
watchPlane();
watchMoment();
watchPointing(() => shown.view?.reactionLines || []);
offerDownloads(request);
openModel().catch((error) => showDiagnostics([failure(error)]));
