// The one copy of what the user has chosen, and of the last good view of it.

/** @returns {Trial} */
export const noTrial = () => ({ settings: Object.create(null), solver: Object.create(null), axes: [], starts: [], movedStarts: [] });

/** @returns {Look} */
export const usualLook = () => ({
  tab: "plots", parameter: "", secondParameter: "", seed: null, systemSize: null, end: null, xRange: null, yRange: null,
  isLogarithmic: null, isBackward: false, isLarge: false, hidden: [], before: null,
  dataMap: "", dataFrom: "", estimate: "", noise: "normal",
});

/** @type {Model} */
export const noModel = { example: "", modelName: "", text: "", files: {}, dataText: "" };
export const mostStarts = 40;
export const mostBytes = 2 ** 20;

/** @type {State} */
export const state = { ...noModel, ...noTrial(), ...usualLook() };
/** @type {{view: View | null}} */
export const shown = { view: null };
/** The values to which Reset returns, where they are not the text's: a handout's. */
export const given = { settings: noTrial().settings };

/** @type {((isDragging: boolean) => void)[]} */
const listeners = [];

/** @param {(isDragging: boolean) => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

/** @param {Partial<State>} changes @param {boolean} isDragging More changes follow, and then one that is not. */
export function change(changes, isDragging = false) {
  Object.assign(state, changes);
  listeners.forEach((listener) => listener(isDragging));
}

/**
 * The kind of axes and the size of an individual stay as they are, so that a picture changes only as the model does.
 * @param {Record<string, number>} values @param {boolean} isDragging
 */
export function setValues(values, isDragging = false) {
  const { view } = shown;
  const kept = view && { isLogarithmic: state.isLogarithmic ?? view.isLogarithmic, systemSize: state.systemSize ?? view.systemSize };
  change({ ...kept, settings: Object.assign(Object.create(null), state.settings, values) }, isDragging);
}

/** @param {Pair} start */
export function addStart(start) {
  change({ starts: [...state.starts, start].slice(-mostStarts) });
}
