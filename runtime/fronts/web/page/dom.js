/** @param {string} id @returns {HTMLElement} */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @param {string} id @returns {HTMLSelectElement} */
export function selectById(id) {
  return /** @type {HTMLSelectElement} */ (byId(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} id @param {string[]} names @param {string} chosen */
export function offer(id, names, chosen) {
  const select = selectById(id);
  if (Array.from(select.options, (option) => option.value).join() !== names.join()) {
    select.replaceChildren(...names.map((name) => new Option(name || "none", name)));
  }
  select.value = chosen;
}

/** @param {string} id @returns {HTMLInputElement} */
export function inputById(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/** @param {string} id @param {string} event @param {() => unknown} action */
export function on(id, event, action) {
  byId(id).addEventListener(event, action);
}

/** @param {string} id @param {string} text */
export function showText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}
