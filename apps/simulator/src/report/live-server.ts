import type { LogRecord } from "@goshawk/flight-log";
import { InputError } from "@goshawk/input";
import { livePage, type Replay } from "@goshawk/viewer";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { readPageAssets } from "./pages.ts";

/** Any other name is a foreign site that has pointed its own name at this machine. A tunnel may change the port. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const MOST_VIEWERS = 8;
const MOST_BACKLOG_BYTES = 64 << 20;
const FAREWELL_MS = 5000;

/** Shows a flight on loopback. A page gets the replay so far, and then each record that is added to it. */
export class LiveServer {
  private readonly server = createServer((request, response) => this.answer(request, response));
  private readonly viewers = new Set<ServerResponse>();
  private readonly page: string;
  private unsent: string[] = [];

  constructor(private readonly replay: Replay) {
    this.page = livePage(replay.title, readPageAssets());
  }

  get isWatched(): boolean {
    return this.viewers.size > 0;
  }

  /** Port 0 takes any that is free. Returns the page's address. */
  async listen(port: number): Promise<string> {
    await once(this.server.listen(port, "127.0.0.1"), "listening").catch((error: NodeJS.ErrnoException) => {
      const cause = error.code === "EADDRINUSE" ? "it is in use" : error.message;
      throw new InputError(`--watch: cannot listen on port ${port} (${cause})`);
    });
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/`;
  }

  add(record: LogRecord): void {
    if (!this.isWatched) return;
    if (record.kind !== "fusion") return void this.unsent.push(JSON.stringify(record));
    const { change } = record;
    const lists = { added: Array.from(change.added), removed: Array.from(change.removed) };
    this.unsent.push(JSON.stringify({ ...record, change: { ...change, ...lists } }));
  }

  flush(): void {
    if (this.unsent.length === 0) return;
    const event = serverEvent("records", `[${this.unsent.join()}]`);
    this.unsent = [];
    for (const viewer of this.viewers) {
      if (viewer.writableLength > MOST_BACKLOG_BYTES) viewer.destroy();
      else viewer.write(event);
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
    const reply = (status: number, type: string): ServerResponse =>
      response.writeHead(status, { "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-store" });
    if (!LOOPBACK_HOST.test(headers.host ?? ""))
      reply(403, "text/plain").end("Use 127.0.0.1 or localhost.\n");
    else if (method !== "GET") reply(405, "text/plain").end("Only GET is served.\n");
    else if (url === "/") reply(200, "text/html").end(this.page);
    else if (url !== "/events") reply(404, "text/plain").end("There is no such page.\n");
    else if (this.viewers.size >= MOST_VIEWERS)
      reply(503, "text/plain").end("Too many pages are watching.\n");
    else this.welcome(reply(200, "text/event-stream"));
  }

  private welcome(viewer: ServerResponse): void {
    // What is unsent is in the replay already, so it is for the earlier viewers only.
    this.flush();
    viewer.write(serverEvent("replay", JSON.stringify(this.replay)));
    viewer.on("close", () => this.viewers.delete(viewer));
    this.viewers.add(viewer);
  }
}

function serverEvent(name: string, json: string): string {
  return `event: ${name}\ndata: ${json}\n\n`;
}
