import { byId } from "./dom.js";
import { editor } from "./editor.js";

/**
 * Lights a reaction up everywhere at once: in the list, in the equations and in the text.
 * @param {() => number[]} reactionLines
 */
export function watchPointing(reactionLines) {
  /** @type {{clear(): void}[]} */
  let marks = [];
  let lit = "";

  /** @param {number[]} reactions */
  function light(reactions) {
    if (reactions.join() === lit) return;
    lit = reactions.join();
    document.querySelectorAll("[data-reaction]").forEach((element) => {
      element.classList.toggle("lit", reactions.includes(Number(element.getAttribute("data-reaction"))));
    });
    marks.forEach((mark) => mark.clear());
    marks = reactions.map((reaction) => reactionLines()[reaction] - 1)
      .map((line) => editor.markText({ line, ch: 0 }, { line, ch: Infinity }, { className: "lit" }));
  }

  /** @param {number} line */
  const lightLine = (line) => light(reactionLines().flatMap((each, reaction) => (each === line + 1 ? [reaction] : [])));

  byId("theory").addEventListener("pointerover", ({ target }) => {
    const element = target instanceof Element ? target.closest("[data-reaction]") : null;
    light(element ? [Number(element.getAttribute("data-reaction"))] : []);
  });
  byId("editor").addEventListener("pointermove", (event) => lightLine(editor.lineAtHeight(event.clientY, "window")));
  byId("editor").addEventListener("keyup", () => lightLine(editor.getCursor().line));
  for (const id of ["theory", "editor"]) byId(id).addEventListener("pointerleave", () => light([]));
}
