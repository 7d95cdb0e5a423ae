import { byId } from "./dom.js";

/** @param {Element} shown @param {Element} wanted */
function patchAttributes(shown, wanted) {
  for (const name of shown.getAttributeNames()) if (!wanted.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of Array.from(wanted.attributes)) if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
}

/** @param {ChildNode} shown @param {ChildNode} wanted */
function patch(shown, wanted) {
  if (shown.isEqualNode(wanted)) return;
  if (shown instanceof Text && wanted instanceof Text) {
    shown.data = wanted.data;
  } else if (shown instanceof Element && wanted instanceof Element && shown.nodeName === wanted.nodeName && wanted.hasChildNodes()) {
    patchAttributes(shown, wanted);
    patchChildren(shown, wanted);
  } else {
    shown.replaceWith(wanted);
  }
}

// What is added or removed lies in the middle, such as curves between a picture's axes and its legend.
/** @param {ParentNode} shown @param {ParentNode} wanted */
function patchChildren(shown, wanted) {
  const [before, after] = [Array.from(shown.childNodes), Array.from(wanted.childNodes)];
  /** @type {ChildNode | null} */
  let rest = null;
  while (before.length && after.length && before[before.length - 1].isEqualNode(after[after.length - 1])) {
    rest = before.pop() || null;
    after.pop();
  }
  before.splice(after.length).forEach((node) => node.remove());
  after.splice(before.length).forEach((node) => shown.insertBefore(node, rest));
  before.forEach((node, index) => patch(node, after[index]));
}

/** @type {Map<string, string>} */
const shownMarkup = new Map();
const parser = document.createElement("template");

/**
 * Changes only the nodes that differ, since laying out text and mathematics is most of a browser's work here.
 * Only for the server's markup, in which users' text is already escaped.
 * @param {string} id @param {string} markup
 */
export function showMarkup(id, markup) {
  if (shownMarkup.get(id) === markup) return;
  shownMarkup.set(id, markup);
  parser.innerHTML = markup;
  patchChildren(byId(id), parser.content);
}
