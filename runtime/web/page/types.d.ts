// What the server sends and takes; runtime/web/messages.cpp is the other side.

type Pair = [number, number];

interface Scale { range: Pair; page: Pair }
interface Frame { x: Scale; y: Scale; series: number[] }
interface Picture { svg: string; frames: Frame[]; sentences: string[]; problem: string }
interface Control { name: string; label: string; isSpecies: boolean; hasRange: boolean; value: number; written: number; min: number; max: number }
interface Diagnostic { isError: boolean; message: string; help: string; line: number; column: number; length: number }
interface Equilibrium { x: number; y: number; verdict: string; lines: string[] }
interface DiskFile { path: string; text: string; version: string }
interface Saved { version?: string | null; errors?: Diagnostic[] }
interface Example { name: string; title: string; text: string }

interface View {
  title: string;
  controls: Control[];
  end: number;
  reactionLines: number[];
  diagnostics: Diagnostic[];
  sections: Record<string, string>;
  pictures: Record<string, Picture>;
  axes: string[];
  equilibria: Equilibrium[];
}
type Reply = View | { errors: Diagnostic[] } | { replaced: true };

interface Wishes {
  text: string;
  settings: Record<string, number>;
  axes: string[];
  starts: Pair[];
  tab: string;
  parameter: string;
  parameterRange: Pair | null;
  seed: number | null;
  end: number | null;
  xRange: Pair | null;
  yRange: Pair | null;
  timeFrames: Frame[];
  isDragging?: boolean;
  // Asks for no sections.
  isBrief?: boolean;
}

// The part of CodeMirror 5 that the page uses.
interface Position { line: number; ch: number }
interface Stream { match(pattern: RegExp): unknown; next(): unknown; string: string; pos: number }
interface CodeEditor {
  getValue(): string;
  setValue(text: string): void;
  getLine(line: number): string | undefined;
  getCursor(): Position;
  setCursor(position: Position): void;
  lineAtHeight(height: number, mode: string): number;
  on(event: string, handler: (editor: CodeEditor, change: { origin: string }) => void): void;
  markText(from: Position, to: Position, options: { className: string; attributes?: object }): { clear(): void };
}
declare const CodeMirror: {
  (parent: HTMLElement, options: object): CodeEditor;
  defineMode(name: string, mode: () => { token(stream: Stream): string | null }): void;
};
