// A handle on each trajectory's start, to drag it or move it by the keys.
import { byId, make, showText } from "./dom.js";
import { arrowKeys, framesOf, nudged, place, roundValueAt, sharesAt, shareWithinTurn } from "./frames.js";
import { rounded } from "./numbers.js";
import { change, setValues, shown, state } from "./state.js";

/** @param {Frame} frame @param {Start} start @returns {Pair} */
const sharesOf = (frame, { at }) =>
  /** @type {Pair} */ ([frame.x, frame.y].map((scale, i) => shareWithinTurn(scale, at[i], shown.view?.turns[i] || 0)));

/** @param {View} view @param {Frame} frame @param {Start} start @param {Pair} shares @param {boolean} isDragging */
function move({ axes, controls }, frame, { isChosen, number }, shares, isDragging) {
  const at = /** @type {Pair} */ ([frame.x, frame.y].map((scale, i) => {
    const least = controls.some(({ name, isAmount }) => name === axes[i] && isAmount) ? 0 : -Infinity;
    return i < axes.length ? Math.max(least, roundValueAt(scale, shares[i])) : 0;
  }));
  if (isChosen) change({ starts: state.starts.map((each, i) => (i === number ? at : each)) }, isDragging);
  else if (number > 0) change({ movedStarts: [...state.movedStarts.filter(([each]) => each !== number), [number, at]] }, isDragging);
  else setValues(Object.fromEntries(axes.map((name, i) => [name, at[i]])), isDragging);
}

/** @param {number} index @returns {HTMLElement} */
function makeHandle(index) {
  const handle = make("button", { className: "start" });
  let isHeld = false;
  let hasMoved = false;
  /** @param {(frame: Frame, start: Start) => Pair} where @param {boolean} isDragging */
  function moveTo(where, isDragging) {
    const [{ view }, [frame]] = [shown, framesOf("phase")];
    if (view && frame && view.starts[index]) move(view, frame, view.starts[index], nudged(where(frame, view.starts[index]), [0, 0]), isDragging);
  }
  function remove() {
    const start = shown.view?.starts[index];
    if (!start?.isChosen) return showText("status", "This start is in the model’s text, and can be removed only there.");
    byId("phase").focus({ preventScroll: true });
    change({ starts: state.starts.filter((_, i) => i !== start.number) });
  }
  handle.addEventListener("pointerdown", (event) => {
    handle.setPointerCapture(event.pointerId);
    [isHeld, hasMoved] = [true, false];
  });
  handle.addEventListener("pointermove", (event) => {
    hasMoved = isHeld;
    if (isHeld) moveTo((frame) => sharesAt("phase", frame, event), true);
  });
  handle.addEventListener("lostpointercapture", () => {
    isHeld = false;
    if (hasMoved) change({});
  });
  handle.addEventListener("dblclick", remove);
  handle.addEventListener("keydown", (event) => {
    const arrow = arrowKeys[event.key];
    if (arrow) moveTo((frame, start) => nudged(sharesOf(frame, start), arrow), false);
    else if (event.key === "Delete" || event.key === "Backspace") remove();
    else return;
    event.preventDefault();
  });
  return handle;
}

/** @param {View} view */
export function showStarts({ starts, axes }) {
  const [holder, [frame]] = [byId("starts"), framesOf("phase")];
  const count = frame ? starts.length : 0;
  while (holder.children.length > count) holder.lastElementChild?.remove();
  while (holder.children.length < count) holder.append(makeHandle(holder.children.length));
  starts.slice(0, count).forEach((start, i) => {
    const handle = /** @type {HTMLElement} */ (holder.children[i]);
    const where = axes.map((name, axis) => `${name} = ${rounded(start.at[axis], 4)}`).join(", ");
    handle.title = `Start at ${where}. Drag it, or use the arrow keys.${start.isChosen ? " A double click or Delete removes it." : ""}`;
    place(handle, "phase", frame, sharesOf(frame, start));
    if (!start.isChosen && state.hidden.includes("runs")) handle.hidden = true;
  });
}
