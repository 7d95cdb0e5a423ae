import { writeAddress } from "./address.js";
import { backend, failure, work } from "./backend.js";
import { byId, make } from "./dom.js";
import { showDiagnostics } from "./editor.js";
import { noModel, state } from "./state.js";

const pictures = backend.isInBrowser ? ["svg", "png"] : ["svg", "png", "pdf"];
/** @type {[string, string, string[]][]} */
const offers = [
  ["Time plot", "time", pictures],
  ["Phase plane", "phase", pictures],
  ["Contours", "contours", pictures],
  ["3D view", "space", pictures],
  ["Poincaré section", "section", pictures],
  ["Network", "network", pictures],
  ["Bifurcation diagram", "bifurcation", pictures],
  ["The run", "run", ["csv"]],
  ["Lesson page", "lesson", ["html"]],
  ["This page, to hand out", "page", ["html"]],
  ["Model with these values", "model", ["rxn"]],
];

/** @param {Blob} svg @returns {Promise<Blob | null>} */
async function asPng(svg) {
  const width = 1600;
  const image = make("img", { src: `data:image/svg+xml,${encodeURIComponent(await svg.text())}` });
  await image.decode();
  const canvas = make("canvas", { width, height: Math.round((width * image.naturalHeight) / image.naturalWidth) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** @param {HTMLElement} pristine @param {string} address @returns {Blob} */
function copyOfPage(pristine, address) {
  const copy = /** @type {HTMLElement} */ (pristine.cloneNode(true));
  copy.querySelector("#handout")?.replaceChildren(address);
  return new Blob(["<!DOCTYPE html>\n", copy.outerHTML]);
}

/** @param {string} name @param {ViewRequest} request @returns {Promise<unknown>} */
async function fileNamed(name, request) {
  const address = name === "page.html" ? writeAddress({ ...state, example: "" }, () => noModel) : "";
  if (name === "page.html" && window.pristinePage) return copyOfPage(window.pristinePage, address);
  if (!name.endsWith(".png") || !backend.isInBrowser) return work("download", { ...request, name, address });
  const svg = await fileNamed(name.replace(".png", ".svg"), request);
  return svg instanceof Blob ? asPng(svg) : svg;
}

/** @param {string} name @param {ViewRequest} request */
async function download(name, request) {
  byId("downloads").removeAttribute("open");
  const reply = await fileNamed(name, request);
  const errors = /** @type {{errors?: Diagnostic[]}} */ (reply).errors;
  // A text with errors is still the user's to keep.
  const file = errors && name === "model.rxn" ? new Blob([state.text]) : reply;
  if (!(file instanceof Blob)) return errors && showDiagnostics(errors);
  const href = URL.createObjectURL(new Blob([file], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

/** @param {() => ViewRequest} request */
export function offerDownloads(request) {
  for (const [label, stem, endings] of offers) {
    byId("download-list").append(make("span", { textContent: label }), ...endings.map((ending) => make("button", {
      id: `download-${stem}-${ending}`,
      textContent: ending.toUpperCase(),
      ariaLabel: `${label} as ${ending}`,
      onclick: () => download(`${stem}.${ending}`, request()).catch((error) => showDiagnostics([failure(error)])),
    })));
  }
}
