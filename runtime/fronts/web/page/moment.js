// One moment of the runs, as dots in both plots. Play moves it, and so do the pointer and the keys in the time plot.
import { byId, make, on, showText } from "./dom.js";
import { arrowKeys, framesOf, isInside, nudged, place, roundValueAt, shareOf, sharesAt, shareWithinTurn, showTip, valueAt } from "./frames.js";
import { rounded } from "./numbers.js";
import { addStart, shown } from "./state.js";

const millisecondsOfPlay = 12000;

/** @type {{times: number[], species: Map<string, number[]>}[]} */
let runs = [];
/** @type {Course[] | null} */
let unread = null;
/**
 * Of the time axis.
 * @type {number | null}
 */
let share = null;
/**
 * Where Play has got to.
 * @type {number | null}
 */
let paused = null;
/** @type {number | null} */
let animation = null;

export const isPlaying = () => animation !== null;

/** Read only when they are looked at. */
function presentRuns() {
  /** @param {string} list */
  const numbers = (list) => (list ? list.split(",").map(Number) : []);
  for (const { times, species } of unread || []) {
    runs.push({ times: numbers(times), species: new Map(Object.entries(species).map(([name, list]) => [name, numbers(list)])) });
  }
  unread = null;
  return runs;
}

/**
 * The last sample that is not after the time.
 * @param {number[]} times @param {number} time @returns {number}
 */
function sampleAt(times, time) {
  let [low, high] = [0, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * Not a number once the run has ended.
 * @param {typeof runs[0]} run @param {string} name @param {number} time @returns {number}
 */
function amountAt({ times, species }, name, time) {
  const values = species.get(name) || [];
  const i = sampleAt(times, time);
  if (i + 1 >= times.length) return time <= times[i] * (1 + 1e-5) ? values[i] : NaN;
  return values[i] + ((values[i + 1] - values[i]) * (time - times[i])) / (times[i + 1] - times[i]);
}

/** @param {string} id @param {[Frame, Pair][]} dots */
function showDots(id, dots) {
  const holder = byId(`${id}-dots`);
  while (holder.children.length > dots.length) holder.lastElementChild?.remove();
  while (holder.children.length < dots.length) holder.append(make("i", { className: "dot" }));
  dots.forEach(([frame, shares], i) => place(/** @type {HTMLElement} */ (holder.children[i]), id, frame, shares));
}

function showMoment() {
  const [{ view }, panels, [plane], at] = [shown, framesOf("time"), framesOf("phase"), share];
  if (!view || panels.length === 0 || at === null) return ["time", "phase"].forEach((id) => showDots(id, []));
  const time = valueAt(panels[0].x, at);
  showDots("time", presentRuns().flatMap((run) => panels.flatMap((frame) => frame.series.map((curve) =>
    /** @type {[Frame, Pair]} */ ([frame, [at, shareOf(frame.y, amountAt(run, view.pictures.time.curves[curve], time))]])))));
  showDots("phase", (plane ? runs : []).map((run) => [plane, /** @type {Pair} */ ([plane.x, plane.y].map((scale, i) =>
    shareWithinTurn(scale, view.axes[i] ? amountAt(run, view.axes[i], time) : 0, view.turns[i])))]));
}

/**
 * The values are those of a sample, and so of the run itself.
 * @param {Frame} frame @param {Pair} shares
 */
function point(frame, shares) {
  const [run] = presentRuns();
  if (!run || !shown.view) return;
  const time = valueAt(frame.x, shares[0]);
  const before = sampleAt(run.times, time);
  const i = run.times[before + 1] - time < time - run.times[before] ? before + 1 : before;
  const values = shown.view.pictures.time.curves.slice(0, 12).flatMap((name) => {
    const value = run.species.get(name)?.[i];
    return value === undefined ? [] : [`${name} = ${rounded(value, 4)}`];
  });
  showTip("time", frame, shares, [`t = ${rounded(run.times[i], 5)}`, ...values].join("\n"));
  if (!isPlaying()) share = shareOf(frame.x, run.times[i]);
  showMoment();
}

function stopPointing() {
  byId("time-tip").hidden = true;
  if (!isPlaying()) share = paused;
  showMoment();
}

/** @param {boolean} wanted */
function play(wanted) {
  if (animation !== null) cancelAnimationFrame(animation);
  const begun = performance.now() - (paused || 0) * millisecondsOfPlay;
  function step() {
    paused = share = ((performance.now() - begun) / millisecondsOfPlay) % 1;
    animation = requestAnimationFrame(step);
    showMoment();
  }
  animation = null;
  if (wanted) step();
  showText("play", wanted ? "Pause" : "Play");
}

/** @param {View} view @param {boolean} isNewModel */
export function showCourses({ courses }, isNewModel) {
  [unread, runs] = [courses, []];
  if (isNewModel) play(false);
  if (isNewModel) paused = share = null;
  showMoment();
}

export function watchMoment() {
  const area = byId("time");
  /** @param {MouseEvent} event */
  const frameUnder = (event) => framesOf("time").find((frame) => isInside(sharesAt("time", frame, event)));
  /** @type {Pair} */
  let keyed = [0, 0.9];
  on("play", "click", () => play(!isPlaying()));
  on("time", "pointerleave", stopPointing);
  on("time", "blur", stopPointing);
  area.addEventListener("pointermove", (event) => {
    const frame = frameUnder(event);
    if (frame) point(frame, sharesAt("time", frame, event));
    else stopPointing();
  });
  // With one species, a height in the time plot is a whole state.
  area.addEventListener("click", (event) => {
    const [frame, view] = [frameUnder(event), shown.view];
    if (!frame || view?.axes.length !== 1 || !frame.series.some((curve) => view.pictures.time.curves[curve] === view.axes[0])) return;
    addStart([roundValueAt(frame.y, sharesAt("time", frame, event)[1]), 0]);
  });
  area.addEventListener("keydown", (event) => {
    const [arrow, [frame]] = [arrowKeys[event.key], framesOf("time")];
    if (!arrow || !frame || arrow[0] === 0) return;
    event.preventDefault();
    keyed = nudged(keyed, arrow);
    point(frame, keyed);
  });
}
