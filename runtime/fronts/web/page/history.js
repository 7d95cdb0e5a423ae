// Keeps the address and the state in step.
import { readAddress, writeAddress } from "./address.js";
import { byId, on } from "./dom.js";
import { onChange, state } from "./state.js";
import { recall, remember } from "./storage.js";

// Safari allows 100 changes of address in 30 seconds, and browsers cut addresses off at a megabyte or two.
const interval = 400;
const longest = 500000;

/** @type {(example: string) => Model} */
let known;
let timer = 0;
let lastWritten = -Infinity;

/** @param {"pushState" | "replaceState"} how @returns {boolean} Whether the address holds the state. */
function write(how) {
  clearTimeout(timer);
  lastWritten = performance.now();
  const address = writeAddress(state, known);
  const fits = address.length < longest;
  try {
    history[how](address, "", `${location.href.split("#")[0]}#${fits ? address : ""}`);
    return fits;
  } catch {
    return false;
  }
}

/** The next change starts a new entry, so that Back returns to this state. */
export function keepInHistory() {
  write("replaceState");
  write("pushState");
}

async function copyLink() {
  if (!write("replaceState")) return (byId("status").textContent = "This does not fit in a link; download the page instead.");
  const note = location.protocol === "file:" ? " It works where the file has the same path; to hand it out, download the page." : "";
  try {
    await navigator.clipboard.writeText(location.href);
    return (byId("status").textContent = `The link is copied.${note}`);
  } catch {
    return prompt(`Copy this link.${note}`, location.href);
  }
}

/**
 * Opens the state in the address, now and whenever that changes.
 * @param {(example: string) => Model} knownModels @param {string} otherwise The address to open if there is none.
 * @param {(opened: State) => void} open
 */
export function followAddress(knownModels, otherwise, open) {
  known = knownModels;
  const present = () => (typeof history.state === "string" ? history.state : location.hash.slice(1) || otherwise);
  // The last moments before a reload may not have reached the address.
  const [left, unwritten] = JSON.parse(recall(location.pathname) || "[]");
  const [{ type } = { type: "" }] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  open(readAddress(type === "reload" && left === location.hash ? unwritten : present(), known));
  window.addEventListener("pagehide", () => remember(location.pathname, JSON.stringify([location.hash, writeAddress(state, known)])));
  window.addEventListener("popstate", () => open(readAddress(present(), known)));
  onChange((isDragging) => {
    clearTimeout(timer);
    if (!isDragging) timer = setTimeout(() => write("replaceState"), Math.max(0, lastWritten + interval - performance.now()));
  });
  on("copy-link", "click", copyLink);
}
