import { post, unreachable } from "./api.js";
import { byId, make } from "./dom.js";
import { showDiagnostics } from "./editor.js";

/** @type {[string, string, string[]][]} */
const offers = [
  ["Time plot", "time", ["svg", "png", "pdf"]],
  ["Phase plane", "phase", ["svg", "png", "pdf"]],
  ["Bifurcation diagram", "bifurcation", ["svg", "png", "pdf"]],
  ["The run", "run", ["csv"]],
  ["Lesson page", "lesson", ["html"]],
  ["Model with these values", "model", ["rxn"]],
];

/** @param {string} name @param {Wishes} wishes */
async function download(name, wishes) {
  const file = /** @type {Blob} */ (await post("download", { ...wishes, name }, "blob"));
  if (file.type !== "application/octet-stream") return showDiagnostics(JSON.parse(await file.text()).errors);
  const href = URL.createObjectURL(file);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
  byId("downloads").removeAttribute("open");
}

/** @param {() => Wishes} wishes */
export function offerDownloads(wishes) {
  for (const [label, stem, endings] of offers) {
    byId("download-list").append(make("span", { textContent: label }), ...endings.map((ending) => make("button", {
      id: `download-${stem}-${ending}`,
      textContent: ending.toUpperCase(),
      ariaLabel: `${label} as ${ending}`,
      onclick: () => download(`${stem}.${ending}`, wishes()).catch((error) => showDiagnostics([unreachable(error)])),
    })));
  }
}
