export type Child = Node | string;
type Attributes = Record<string, string | number>;

/** A string among the children is always text. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function paragraph(...children: Child[]): HTMLElement {
  return html("p", {}, ...children);
}

/** The first column, and any in `textColumns`, is set to the left; the others hold numbers. */
export function table(head: Child[], rows: Child[][], textColumns: number[] = []): HTMLElement {
  const line = (tag: "th" | "td", cells: Child[]): HTMLElement =>
    html(
      "tr",
      {},
      ...cells.map((cell, column) =>
        html(tag, column === 0 || textColumns.includes(column) ? { class: "text" } : {}, cell),
      ),
    );
  const body = html("tbody", {}, ...rows.map((cells) => line("td", cells)));
  return html(
    "div",
    { class: "table" },
    html("table", {}, html("thead", {}, line("th", head)), body),
  );
}

function filled<Made extends Element>(made: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}
