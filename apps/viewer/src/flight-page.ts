import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { htmlDocument, Markup, markup, type PageAssets } from "./html.ts";
import type { Replay } from "./replay/replay.ts";

/** One file that works offline. */
export function flightPage(replay: Replay, assets: PageAssets): string {
  const packed = gzipSync(JSON.stringify(replay), { level: 3 }).toString("base64");
  const data = markup`<script id="replay" type="application/gzip">${packed}</script>`;
  return scriptedPage(replay.title, assets, "", data);
}

/** A page that follows the server-sent events at `/events`: one `replay`, many `records`, then `end`. */
export function livePage(title: string, assets: PageAssets): string {
  return scriptedPage(title, assets, "connect-src 'self'", markup``);
}

function scriptedPage(title: string, assets: PageAssets, allowed: string, data: Markup): string {
  const digest = createHash("sha256").update(assets.script).digest("base64");
  const body = markup`<noscript>This report needs JavaScript.</noscript>${data}<script>${new Markup(assets.script)}</script>`;
  return htmlDocument(title, assets, `script-src 'sha256-${digest}'; ${allowed}`, body);
}
