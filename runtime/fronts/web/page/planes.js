// Starts and limits belong to a plane. They wait while other species are on the axes.
import { state } from "./state.js";

/** @typedef {Pick<State, "starts" | "movedStarts" | "xRange" | "yRange">} Marks */

/** @type {Map<string, Marks>} */
const left = new Map();

export const forgetPlanes = () => left.clear();

/** @param {Marks} marks @returns {Marks} */
function transposed({ starts, movedStarts, xRange, yRange }) {
  /** @param {Pair} point @returns {Pair} */
  const swapped = ([x, y]) => [y, x];
  return { starts: starts.map(swapped), movedStarts: movedStarts.map(([number, at]) => [number, swapped(at)]), xRange: yRange, yRange: xRange };
}

/** @param {string[]} from @param {string[]} to @returns {Marks} */
export function marksAfterTurning(from, to) {
  const { starts, movedStarts, xRange, yRange } = state;
  const marks = { starts, movedStarts, xRange, yRange };
  left.set([...from].reverse().join(), transposed(marks)).set(from.join(), marks);
  return left.get(to.filter(Boolean).join()) || { starts: [], movedStarts: [], xRange: null, yRange: null };
}
