// The part of Emscripten's interface that the worker uses.

interface Engine { HEAPU8: Uint8Array; _rxn_inbox(size: number): number; _rxn_answer(): void }
interface Handlers {
  instantiateWasm(imports: WebAssembly.Imports, take: (instance: WebAssembly.Instance) => void): unknown;
  onProgress(share: number): void;
  onReply(bytes: Uint8Array, isFile: boolean): void;
}
declare function startEngine(handlers: Handlers): Promise<Engine>;
declare function addToLibrary(functions: object): void;
declare const Module: Handlers;
declare const HEAPU8: Uint8Array;
