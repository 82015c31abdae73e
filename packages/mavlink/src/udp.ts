import { createSocket, type RemoteInfo } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { MAX_BACKLOG, MAX_PEERS, SILENCE_MS, type Transport, type TransportListener } from "./transport.ts";
import type { NetworkEndpoint } from "./url.ts";

interface Peer {
  readonly remote: RemoteInfo;
  readonly read: (chunk: Buffer) => boolean;
  heardAt: number;
}

/** Answers whoever has sent a wanted packet, so that a stranger cannot draw the replies away. */
export async function listenUdp(
  { host, port }: NetworkEndpoint,
  listener: TransportListener,
): Promise<Transport> {
  const { address, family } = await resolve(host);
  const socket = createSocket(family === 6 ? "udp6" : "udp4");
  const peers = new Map<string, Peer>();
  socket.on("message", (chunk, remote) => {
    const key = `${remote.address} ${remote.port}`;
    const peer = peers.get(key) ?? { remote, read: listener.createReader(), heardAt: 0 };
    if (!peer.read(chunk)) return;
    peer.heardAt = performance.now();
    for (const [other, { heardAt }] of peers) if (peer.heardAt - heardAt > SILENCE_MS) peers.delete(other);
    if (peers.size < MAX_PEERS) peers.set(key, peer);
  });
  socket.bind(port, address);
  await once(socket, "listening").catch((error: unknown) => {
    socket.close();
    throw error;
  });
  socket.on("error", (error) => listener.onTrouble(error.message));
  return {
    port: socket.address().port,
    write(bytes) {
      if (socket.getSendQueueSize() > MAX_BACKLOG) return;
      for (const { remote } of peers.values()) socket.send(bytes, remote.port, remote.address);
    },
    close: () => new Promise((done) => socket.close(done)),
  };
}

export async function connectUdp(
  { host, port }: NetworkEndpoint,
  listener: TransportListener,
): Promise<Transport> {
  const { address, family } = await resolve(host);
  const socket = createSocket(family === 6 ? "udp6" : "udp4");
  const read = listener.createReader();
  socket.on("message", (chunk) => {
    if (read(chunk)) listener.onTrouble(undefined);
  });
  // An unbound socket would bind to every interface.
  socket.bind(0, address === "::1" || address.startsWith("127.") ? address : undefined);
  socket.connect(port, address);
  await once(socket, "connect").catch((error: unknown) => {
    socket.close();
    throw error;
  });
  socket.on("error", (error) => listener.onTrouble(error.message));
  return {
    write(bytes) {
      if (socket.getSendQueueSize() <= MAX_BACKLOG) socket.send(bytes);
    },
    close: () => new Promise((done) => socket.close(done)),
  };
}

/** Autopilots speak IPv4, so a name that has both kinds of address means that one. */
async function resolve(host: string): Promise<{ address: string; family: number }> {
  const found = await lookup(host, { all: true });
  return found.find(({ family }) => family === 4) ?? found[0];
}
