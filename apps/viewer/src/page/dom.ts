type Child = Node | string;

/** Strings become text nodes, so nothing from a log is ever parsed as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

export function button(label: Child, title: string, onClick: () => void): HTMLButtonElement {
  const node = element("button", "", label);
  node.title = title;
  node.addEventListener("click", onClick);
  return node;
}

export function swatch(kind: "line" | "dash" | "dot" | "ring" | "block", color: string): HTMLElement {
  const node = element("i", `swatch ${kind}`);
  node.style.color = color;
  return node;
}

/** As `toFixed`, but a value that rounds to zero has no minus sign. */
export function decimal(value: number, digits: number): string {
  return (Number(value.toFixed(digits)) + 0).toFixed(digits);
}

/** A part of the page that follows the replay and the cursor. */
export interface Panel {
  readonly root: HTMLElement;
  /** The replay has grown, or is seen for the first time. */
  refresh?(): void;
  show?(time: number): void;
}
