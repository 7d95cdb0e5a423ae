import { byId, rounded } from "./dom.js";

/** @param {Scale} scale @param {number} share @returns {number} */
const valueAt = ({ range }, share) => range[0] + share * (range[1] - range[0]);

/**
 * Pointing, clicking and zooming in the phase plane, by mouse, touch or keyboard. Places are shares of the frame.
 * @param {() => View | null} view @param {(start: Pair) => void} onStart @param {(x: Pair, y: Pair) => void} onZoom
 */
export function watchPlane(view, onStart, onZoom) {
  const [area, tip, cursor] = [byId("phase"), byId("tip"), byId("cursor")];
  /** @type {Pair} */
  let keyed = [0.5, 0.5];

  /** The frame, and where it lies within the area in pixels. */
  function geometry() {
    const shown = view();
    const svg = area.querySelector("svg");
    const frame = shown && shown.pictures.phase && shown.pictures.phase.frames[0];
    if (!shown || !svg || !frame) return null;
    const pixels = area.clientWidth / svg.viewBox.baseVal.width;
    const [left, bottom] = [frame.x.page[0] * pixels, frame.y.page[0] * pixels];
    return { shown, frame, left, bottom, width: frame.x.page[1] * pixels - left, height: bottom - frame.y.page[1] * pixels };
  }

  /** @param {MouseEvent} event @returns {Pair | null} */
  function placeOf(event) {
    const [shape, box] = [geometry(), area.getBoundingClientRect()];
    if (!shape) return null;
    /** @type {Pair} */
    const place = [(event.clientX - box.left - shape.left) / shape.width, (shape.bottom + box.top - event.clientY) / shape.height];
    return place.every((share) => share >= 0 && share <= 1) ? place : null;
  }

  /** @param {Pair | null} place */
  function point(place) {
    const shape = geometry();
    tip.hidden = !place || !shape;
    if (!place || !shape) return;
    const { shown, frame, width, height } = shape;
    const [x, y] = [valueAt(frame.x, place[0]), valueAt(frame.y, place[1])];
    /** @param {Scale} scale @param {number} gap */
    const share = ({ range }, gap) => gap / (range[1] - range[0]);
    const near = shown.equilibria.find((each) => Math.hypot(share(frame.x, each.x - x) * width, share(frame.y, each.y - y) * height) < 12);
    const values = near ? [near.x, near.y] : [x, y];
    const where = shown.axes.map((name, axis) => `${name} = ${rounded(values[axis], 4)}`).join(", ");
    tip.textContent = near ? [`${near.verdict} at ${where}`, ...near.lines].join("\n") : where;
    const [across, down] = [shape.left + place[0] * width, shape.bottom - place[1] * height];
    Object.assign(cursor.style, { left: `${across}px`, top: `${down}px` });
    Object.assign(tip.style, { left: `${Math.max(0, Math.min(across + 14, area.clientWidth - tip.offsetWidth))}px`, top: `${down + 16}px` });
  }

  /** @param {Pair | null} place */
  function start(place) {
    const shape = geometry();
    if (place && shape) onStart([valueAt(shape.frame.x, place[0]), valueAt(shape.frame.y, place[1])]);
  }

  /** @param {number} factor @param {Pair} place */
  function zoom(factor, place = [0.5, 0.5]) {
    const shape = geometry();
    /** @param {Scale} scale @param {number} at @returns {Pair} */
    const around = (scale, at) => [valueAt(scale, at - at * factor), valueAt(scale, at + (1 - at) * factor)];
    if (shape) onZoom(around(shape.frame.x, place[0]), around(shape.frame.y, place[1]));
  }

  area.addEventListener("pointermove", (event) => point(placeOf(event)));
  area.addEventListener("pointerleave", () => point(null));
  area.addEventListener("click", (event) => start(placeOf(event)));
  area.addEventListener("blur", () => (tip.hidden = cursor.hidden = true));
  area.addEventListener("wheel", (event) => {
    const place = placeOf(event);
    if (!place || !event.ctrlKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 0.8 : 1.25, place);
  }, { passive: false });
  area.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (move) keyed = /** @type {Pair} */ (keyed.map((share, axis) => Math.min(1, Math.max(0, share + move[axis] / 40))));
    else if (event.key === "Enter") start(keyed);
    else if (event.key === "+" || event.key === "-") zoom(event.key === "+" ? 0.8 : 1.25, keyed);
    else return;
    event.preventDefault();
    cursor.hidden = false;
    point(keyed);
  });
  byId("zoom-in").addEventListener("click", () => zoom(2 / 3));
  byId("zoom-out").addEventListener("click", () => zoom(3 / 2));
}
