// Pointing, clicking, panning and zooming in the phase plane, by mouse, touch or keyboard.
import { byId, on } from "./dom.js";
import { arrowKeys, framesOf, isInside, nudged, place, roundValueAt, shareOf, sharesAt, showTip } from "./frames.js";
import { rounded } from "./numbers.js";
import { addStart, change, shown } from "./state.js";

const area = byId("phase");
// A pointer that moves fewer pixels has clicked.
const clickReach = 5;

/** @param {Pair | null} shares */
function point(shares) {
  const [{ view }, [frame]] = [shown, framesOf("phase")];
  byId("phase-tip").hidden = true;
  if (!view || !frame || !shares) return;
  const near = view.equilibria.find(({ x, y }) => Math.hypot(shareOf(frame.x, x) - shares[0], shareOf(frame.y, y) - shares[1]) < 0.03);
  const values = near ? [rounded(near.x, 4), rounded(near.y, 4)] : [frame.x, frame.y].map((scale, i) => rounded(roundValueAt(scale, shares[i]), 15));
  const where = view.axes.map((name, axis) => `${name} = ${values[axis]}`).join(", ");
  showTip("phase", frame, shares, near ? [`${near.verdict} at ${where}`, ...near.lines].join("\n") : where);
}

/** @param {Pair} shares */
function start(shares) {
  const [{ view }, [frame]] = [shown, framesOf("phase")];
  if (!view || !frame || !isInside(shares)) return;
  const at = /** @type {Pair} */ ([roundValueAt(frame.x, shares[0]), view.axes.length > 1 ? roundValueAt(frame.y, shares[1]) : 0]);
  const negative = view.axes.find((axis, i) => at[i] < 0 && view.controls.some(({ name, isAmount }) => name === axis && isAmount));
  if (negative) byId("status").textContent = `No trajectory starts there: ${negative} is an amount, and cannot be negative.`;
  else addStart(at);
}

/**
 * Shows what was at one place of a frame at another, with ranges that are `factor` times as wide.
 * @param {Frame} frame @param {Pair} from @param {Pair} to @param {number} factor @param {boolean} isDragging
 */
function reframe(frame, from, to, factor, isDragging = false) {
  const [xRange, yRange] = [frame.x, frame.y].map((scale, i) =>
    /** @type {Pair} */ ([0, 1].map((end) => roundValueAt(scale, from[i] + (end - to[i]) * factor))));
  if (xRange[0] < xRange[1] && yRange[0] < yRange[1]) change({ xRange, yRange }, isDragging);
}

/** @param {number} factor @param {Pair} at */
function zoom(factor, at = [0.5, 0.5]) {
  framesOf("phase").slice(0, 1).forEach((frame) => reframe(frame, at, at, factor));
}

/** One pointer pans, and two also zoom. */
function watchDrags() {
  /** @type {Map<number, PointerEvent>} */
  const pointers = new Map();
  /** @type {{frame: Frame, from: ReturnType<typeof grip>} | null} */
  let drag = null;
  let hasMoved = false;

  function grip() {
    const [one, other = one] = pointers.values();
    const span = Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
    return { clientX: (one.clientX + other.clientX) / 2, clientY: (one.clientY + other.clientY) / 2, span };
  }

  area.addEventListener("pointerdown", (event) => {
    const [frame] = framesOf("phase");
    if (!frame || event.button !== 0) return;
    area.setPointerCapture(event.pointerId);
    hasMoved = pointers.set(event.pointerId, event).size > 1;
    drag = { frame, from: grip() };
  });
  area.addEventListener("pointermove", (event) => {
    if (!drag || !pointers.has(event.pointerId)) return point(framesOf("phase").map((frame) => sharesAt("phase", frame, event))[0]);
    pointers.set(event.pointerId, event);
    const [{ frame, from }, to] = [drag, grip()];
    hasMoved = hasMoved || Math.hypot(to.clientX - from.clientX, to.clientY - from.clientY) > clickReach;
    if (!hasMoved) return;
    point(null);
    reframe(frame, sharesAt("phase", frame, from), sharesAt("phase", frame, to), from.span && to.span ? from.span / to.span : 1, true);
  });
  for (const ending of /** @type {const} */ (["pointerup", "pointercancel"])) {
    area.addEventListener(ending, (event) => {
      if (drag && hasMoved) change({});
      else if (drag && ending === "pointerup") start(sharesAt("phase", drag.frame, event));
      pointers.clear();
      drag = null;
    });
  }
}

function watchKeys() {
  /** @type {Pair} */
  let keyed = [0.5, 0.5];
  area.addEventListener("keydown", (event) => {
    const [arrow, [frame]] = [arrowKeys[event.key], framesOf("phase")];
    if (!frame || event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow && event.shiftKey) reframe(frame, [arrow[0] / 8, arrow[1] / 8], [0, 0], 1);
    else if (arrow) keyed = nudged(keyed, arrow);
    else if (event.key === "Enter") start(keyed);
    else if (event.key === "+" || event.key === "-") zoom(event.key === "+" ? 0.8 : 1.25, keyed);
    else return;
    event.preventDefault();
    place(byId("cursor"), "phase", frame, keyed);
    point(keyed);
  });
  on("phase", "blur", () => (byId("phase-tip").hidden = byId("cursor").hidden = true));
}

export function watchPlane() {
  watchDrags();
  watchKeys();
  on("phase", "pointerleave", () => point(null));
  area.addEventListener("wheel", (event) => {
    const [frame] = framesOf("phase");
    if (!frame || !event.ctrlKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 0.8 : 1.25, sharesAt("phase", frame, event));
  }, { passive: false });
  on("zoom-in", "click", () => zoom(2 / 3));
  on("zoom-out", "click", () => zoom(3 / 2));
}
