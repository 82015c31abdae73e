import type { LogRecord } from "@goshawk/flight-log";
import { ReplayBuilder } from "../replay/builder.ts";
import type { Replay } from "../replay/replay.ts";
import { App } from "./app.ts";

async function unpack(base64: string): Promise<Replay> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function followLiveFlight(): void {
  const source = new EventSource("/events");
  source.addEventListener("replay", (first) => {
    const builder = new ReplayBuilder(JSON.parse(first.data));
    const app = new App(builder.replay, true);
    const end = (): void => {
      source.close();
      app.endLive();
    };
    source.addEventListener("records", ({ data }) => {
      for (const record of JSON.parse(data) as LogRecord[]) builder.add(record);
      app.grow();
    });
    source.addEventListener("end", end);
    source.addEventListener("error", end);
  });
}

const packed = document.getElementById("replay")?.textContent;
if (packed) void unpack(packed).then((replay) => new App(replay, false));
else followLiveFlight();
