/** The built page: `src/page/main.ts` and `src/page/style.css`, each bundled into one text. */
export interface PageAssets {
  readonly script: string;
  readonly style: string;
}

/** Text that is already HTML. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | readonly Content[];

/** A template in which every value stays text, unless it is `Markup` itself. */
export function markup(pieces: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(pieces.reduce((text, piece, index) => text + render(values[index - 1]) + piece));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(render).join("");
  return `${content}`.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A whole page, which may load nothing beyond what `allowed` adds to its content security policy. */
export function htmlDocument(title: string, assets: PageAssets, allowed: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; ${allowed}">
<title>${title} · Goshawk</title>
<link rel="icon" href="data:,">
<style>${new Markup(assets.style)}</style>
<body>${body}</body>
</html>
`.text;
}
