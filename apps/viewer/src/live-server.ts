import type { LogRecord } from "@goshawk/flight-log";
import { InputError } from "@goshawk/input";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { livePage } from "./flight-page.ts";
import type { PageAssets } from "./html.ts";
import type { Replay } from "./replay/replay.ts";
import { isLoopback, isOwnName, pageUrl, type WatchAddress } from "./watch-address.ts";

const MOST_VIEWERS = 8;
/** A page that is this far behind loses frames, and one that is much farther its connection. */
const BACKLOG_BYTES = { slow: 64 << 10, most: 32 << 20 };
/** Records that the next of their kind makes up for. */
const FRAMES: readonly string[] = ["vehicle", "setpoint", "replan"];
const FAREWELL_MS = 5000;

/** Shows a flight, read-only. A page gets the replay so far, and then each record that is added to it. */
export class LiveServer {
  private readonly server = createServer((request, response) => this.answer(request, response));
  private readonly viewers = new Set<ServerResponse>();
  private flight?: { readonly replay: Replay; readonly page: string };
  private unsent: { readonly json: string; readonly isFrame: boolean }[] = [];

  constructor(
    private readonly address: WatchAddress,
    private readonly assets: PageAssets,
  ) {}

  get isWatched(): boolean {
    return this.viewers.size > 0;
  }

  /** Returns the page's address. */
  async listen(): Promise<string> {
    const { host, port } = this.address;
    await once(this.server.listen(port, host), "listening").catch((error: NodeJS.ErrnoException) => {
      const causes: Record<string, string> = {
        EADDRINUSE: "it is in use",
        EADDRNOTAVAIL: `${host} is not an address of this computer`,
      };
      throw new InputError(
        `--watch: cannot listen on port ${port} (${causes[error.code ?? ""] ?? error.message})`,
      );
    });
    return pageUrl({ host, port: (this.server.address() as AddressInfo).port });
  }

  /** Until then a page is told to wait. */
  show(replay: Replay): void {
    this.flight = { replay, page: livePage(replay.title, this.assets) };
  }

  /** For a record that has just been added to the replay. */
  add(record: LogRecord): void {
    if (!this.isWatched) return;
    const json = JSON.stringify(record.kind === "fusion" ? withPlainLists(record) : record);
    const isFrame = FRAMES.includes(record.kind);
    this.unsent.push({ json, isFrame });
  }

  flush(): void {
    const unsent = this.unsent.splice(0);
    if (unsent.length === 0) return;
    const [all, lasting] = [unsent, unsent.filter(({ isFrame }) => !isFrame)].map((records) =>
      records.length === 0 ? "" : serverEvent("records", `[${records.map(({ json }) => json).join()}]`),
    );
    for (const viewer of this.viewers) {
      if (viewer.writableLength > BACKLOG_BYTES.most) viewer.destroy();
      else viewer.write(viewer.writableLength > BACKLOG_BYTES.slow ? lasting : all);
    }
  }

  /** Open pages keep what they were sent. */
  async close(): Promise<void> {
    this.flush();
    for (const viewer of this.viewers) viewer.end(serverEvent("end", "{}"));
    const deadline = performance.now() + FAREWELL_MS;
    while (this.isWatched && performance.now() < deadline) await sleep(20);
    this.server.close().closeAllConnections();
  }

  private answer({ headers, method, url }: IncomingMessage, response: ServerResponse): void {
    const { flight, address } = this;
    const reply = (status: number, type: string, more: object = {}): ServerResponse =>
      response.writeHead(status, {
        "Content-Type": `${type}; charset=utf-8`,
        "Cache-Control": "no-store",
        ...more,
      });
    if (!isOwnName(headers.host ?? "", address.host))
      reply(403, "text/plain").end(
        isLoopback(address.host)
          ? "Use 127.0.0.1 or localhost.\n"
          : "Use this computer's address or its own name.\n",
      );
    else if (method !== "GET") reply(405, "text/plain").end("Only GET is served.\n");
    else if (url !== "/" && url !== "/events") reply(404, "text/plain").end("There is no such page.\n");
    else if (flight === undefined)
      reply(503, "text/plain", { Refresh: "1" }).end("The flight appears here after the preflight checks.\n");
    else if (url === "/") reply(200, "text/html").end(flight.page);
    else if (this.viewers.size >= MOST_VIEWERS)
      reply(503, "text/plain").end("Too many pages are watching.\n");
    else this.welcome(reply(200, "text/event-stream"), flight.replay);
  }

  private welcome(viewer: ServerResponse, replay: Replay): void {
    // What is unsent is in the replay already, so it is for the earlier viewers only.
    this.flush();
    viewer.write(serverEvent("replay", JSON.stringify(replay)));
    viewer.on("close", () => this.viewers.delete(viewer));
    this.viewers.add(viewer);
  }
}

function withPlainLists(record: Extract<LogRecord, { kind: "fusion" }>): object {
  const { change } = record;
  return {
    ...record,
    change: { ...change, added: Array.from(change.added), removed: Array.from(change.removed) },
  };
}

function serverEvent(name: string, json: string): string {
  return `event: ${name}\ndata: ${json}\n\n`;
}
