import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import {
  MAX_BACKLOG,
  MAX_PEERS,
  RETRY_MS,
  SILENCE_MS,
  type Transport,
  type TransportListener,
} from "./transport.ts";
import type { NetworkEndpoint } from "./url.ts";

export async function listenTcp(
  { host, port }: NetworkEndpoint,
  listener: TransportListener,
): Promise<Transport> {
  const clients = new Set<Socket>();
  const server = createServer({ noDelay: true, keepAlive: true }, (socket) => {
    clients.add(socket);
    socket.on("data", listener.createReader());
    socket.on("error", () => socket.destroy());
    socket.on("close", () => clients.delete(socket));
  });
  server.maxConnections = MAX_PEERS;
  await once(server.listen(port, host), "listening");
  server.on("error", (error) => listener.onTrouble(error.message));
  return {
    port: (server.address() as AddressInfo).port,
    write(bytes) {
      for (const socket of clients) writeNow(socket, bytes);
    },
    close() {
      for (const socket of clients) socket.destroy();
      return new Promise((done) => server.close(() => done()));
    },
  };
}

/** Connects, and connects again whenever the other side closes or falls silent. */
export function connectTcp({ host, port }: NetworkEndpoint, listener: TransportListener): Transport {
  let isClosed = false;
  let retry: NodeJS.Timeout | undefined;
  let socket = dial();

  function dial(): Socket {
    const attempt = connect({ host, port, noDelay: true });
    const read = listener.createReader();
    const silence = setTimeout(() => attempt.destroy(new Error("the other side is silent")), SILENCE_MS);
    let cause = "the other side closed the connection";
    attempt.on("connect", () => listener.onTrouble(undefined));
    attempt.on("data", (chunk) => {
      silence.refresh();
      read(chunk);
    });
    attempt.on("error", (error: NodeJS.ErrnoException) => (cause = error.message || String(error.code)));
    attempt.on("close", () => {
      clearTimeout(silence);
      if (isClosed) return;
      listener.onTrouble(cause);
      retry = setTimeout(() => (socket = dial()), RETRY_MS);
    });
    return attempt;
  }

  return {
    write: (bytes) => writeNow(socket, bytes),
    close() {
      isClosed = true;
      clearTimeout(retry);
      socket.destroy();
      return Promise.resolve();
    },
  };
}

function writeNow(socket: Socket, bytes: Uint8Array): void {
  if (socket.readyState === "open" && socket.writableLength <= MAX_BACKLOG) socket.write(bytes);
}
