// What the engine sends and takes; view_json.cpp and view_request.cpp in runtime/engine/live are the other side.

type Pair = [number, number];

interface Scale { range: Pair; page: Pair; isLogarithmic: boolean }
// `series` are positions among the picture's `curves`.
interface Frame { x: Scale; y: Scale; series: number[] }
// A curve is a species' name, or empty for a formula.
interface Picture { svg: string; frames: Frame[]; curves: string[]; sentences: string[]; problem: string }
interface Control {
  name: string; label: string; isSpecies: boolean; isAmount: boolean; hasRange: boolean;
  value: number; written: number; min: number; max: number;
}
interface Place { line: number; column: number }
interface Fix { sure: boolean; edits: { from: Place; to: Place; text: string }[] }
interface Diagnostic extends Place { isError: boolean; message: string; help: string; length: number; fix?: Fix | null }
interface Equilibrium { x: number; y: number; verdict: string; lines: string[] }
// A chosen start's number is its position in `starts`. Of the others, 0 is the model's own, and the rest are `start` lines.
interface Start { at: Pair; isChosen: boolean; number: number }
// Numbers with commas between.
interface Course { times: string; species: Record<string, string> }
interface DiskFile { path: string; text: string; version: string }
interface Saved { version?: string | null; errors?: Diagnostic[] }
interface Example { name: string; title: string; text: string; dataText: string }
interface Decoded { text: string; isRxn: boolean; errors?: Diagnostic[] }
interface Asked<Result> { status: number; result: Result; caption: unknown; messages: { severity: string; message: string; help: string }[] }
interface FitResult {
  estimates: Record<string, { value: number }>;
  negative_log_likelihood: number;
  aic: number;
  summary: string;
  rows: string[][];
  remarks: string[];
}

interface View {
  title: string;
  controls: Control[];
  end: number;
  isLogarithmic: boolean;
  systemSize: number | null;
  reactionLines: number[];
  diagnostics: Diagnostic[];
  dataMessages: Diagnostic[];
  sections: Record<string, string>;
  pictures: Record<string, Picture>;
  axes: string[];
  // Of each axis that is an angle, one whole turn; else 0.
  turns: number[];
  // Whether the plane holds the whole state, and so has arrows and nullclines.
  hasFlow: boolean;
  equilibria: Equilibrium[];
  starts: Start[];
  courses: Course[] | null;
}
type Reply = View | { errors: Diagnostic[] } | { replaced: true };

// In these, null leaves the choice to the engine.
interface Model { example: string; modelName: string; text: string; files: Record<string, string>; dataText: string }
interface Trial {
  settings: Record<string, number>;
  solver: Record<string, string>;
  axes: string[];
  starts: Pair[];
  movedStarts: [number, Pair][];
}
interface Look {
  tab: string;
  parameter: string;
  // With it, the diagram is a map.
  secondParameter: string;
  seed: number | null;
  systemSize: number | null;
  end: number | null;
  xRange: Pair | null;
  yRange: Pair | null;
  isLogarithmic: boolean | null;
  isBackward: boolean;
  isLarge: boolean;
  hidden: string[];
  before: (Model & Trial) | null;
  // As the options of a fit have them.
  dataMap: string;
  dataFrom: string;
  estimate: string;
  noise: string;
}
// All that an address holds.
type State = Model & Trial & Look;

interface ViewRequest extends State {
  parameterRange: Pair | null;
  secondRange: Pair | null;
  timeFrames?: Frame[];
  // Of the pictures, against their usual size. A smaller one has larger type for its width.
  scale: number;
  isDragging?: boolean;
  // Asks for no sections.
  isBrief?: boolean;
  wantsCourses?: boolean;
}

// The engine, on a server or in workers. A file comes as a Blob, and anything else as what its JSON says.
interface Backend {
  isInBrowser: boolean;
  get(route: string): Promise<unknown>;
  post(route: string, body: object): Promise<unknown>;
  // Ends the work under way, which then answers `replaced`.
  stop(): void;
}

// The one file's page, as it was before any script ran.
interface Window { pristinePage?: HTMLElement }
declare class DecompressionStream extends TransformStream { constructor(format: string) }

// The part of CodeMirror 5 that the page uses.
interface Position { line: number; ch: number }
interface Stream { match(pattern: RegExp): unknown; next(): unknown; string: string; pos: number }
interface CodeEditor {
  getValue(): string;
  setValue(text: string): void;
  replaceRange(text: string, from: Position, to?: Position): void;
  operation(edit: () => void): void;
  clearHistory(): void;
  focus(): void;
  refresh(): void;
  getLine(line: number): string | undefined;
  getCursor(): Position;
  setCursor(position: Position): void;
  lineAtHeight(height: number, mode: string): number;
  on(event: string, handler: () => void): void;
  markText(from: Position, to: Position, options: object): { clear(): void };
}
declare const CodeMirror: {
  (parent: HTMLElement, options: object): CodeEditor;
  defineMode(name: string, mode: () => { token(stream: Stream): string | null }): void;
};
