// What entry.cpp calls, in the form of an Emscripten library. worker.js supplies the handlers.
/* global addToLibrary, Module, HEAPU8 */
addToLibrary({
  /** @param {number} share */
  rxn_tell_progress: (share) => Module.onProgress(share),
  /** @param {number} at @param {number} size @param {number} isFile */
  rxn_tell_reply: (at, size, isFile) => Module.onReply(HEAPU8.slice(at, at + size), isFile !== 0),
});
