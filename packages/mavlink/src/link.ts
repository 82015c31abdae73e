import { InputError } from "@goshawk/input";
import { MavLinkProtocolV2, type MavLinkData } from "node-mavlink";
import { Deframer, type Address, type Packet } from "./framing.ts";
import { openSerial } from "./serial.ts";
import { connectTcp, listenTcp } from "./tcp.ts";
import type { Transport, TransportListener } from "./transport.ts";
import { connectUdp, listenUdp } from "./udp.ts";
import { formatLinkUrl, parseLinkUrl, type Endpoint } from "./url.ts";

/** `systemId` and `componentId` are those of this end. */
export interface LinkOptions extends Address {
  onPacket(packet: Packet): void;
  /** Packets that fail this are dropped, and a listening UDP link does not answer their sender. */
  accepts?(packet: Packet): boolean;
}

export interface Link {
  /** With the port that was really bound. */
  readonly url: string;
  /** The bound port of a listening link. */
  readonly port: number | undefined;
  /** Why a link that reconnects by itself is down at present. */
  readonly trouble: string | undefined;
  /** Never waits: while the link is down or backed up, the message is lost. */
  send(message: MavLinkData): void;
  sendRaw(bytes: Uint8Array): void;
  close(): Promise<void>;
}

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: "another program already listens on that port",
  EADDRNOTAVAIL: "that is not an address of this computer; use udpout:// or tcp:// to call another one",
  EACCES: "no permission to use that port",
  ENOTFOUND: "no such host",
  EAI_AGAIN: "the host name could not be looked up",
};

/** Throws `InputError` for a bad URL or a port that cannot be bound. An absent peer is waited for. */
export async function openLink(url: string, options: LinkOptions): Promise<Link> {
  const endpoint = parseLinkUrl(url);
  const encoder = new MavLinkProtocolV2(options.systemId, options.componentId);
  let sequence = 0;
  let trouble: string | undefined;
  let closing: Promise<void> | undefined;
  const transport = await openTransport(endpoint, {
    createReader: () => createReader(options),
    onTrouble: (cause) => (trouble = cause),
  }).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`${url}: ${CAUSES[error.code ?? ""] ?? error.message}`);
  });
  const { port } = transport;

  function sendRaw(bytes: Uint8Array): void {
    if (closing === undefined) transport.write(bytes);
  }

  return {
    url: formatLinkUrl(port === undefined || endpoint.kind === "serial" ? endpoint : { ...endpoint, port }),
    port,
    get trouble() {
      return trouble;
    },
    send(message) {
      sendRaw(encoder.serialize(message, sequence));
      sequence = (sequence + 1) % 256;
    },
    sendRaw,
    close: () => (closing ??= transport.close()),
  };
}

function createReader(options: LinkOptions): (chunk: Buffer) => boolean {
  const deframer = new Deframer();
  return (chunk) => {
    const wanted = deframer.push(chunk).filter((packet) => options.accepts?.(packet) ?? true);
    // Deferred, so that a UDP peer is known by the time its first packet is answered.
    if (wanted.length > 0) queueMicrotask(() => wanted.forEach((packet) => options.onPacket(packet)));
    return wanted.length > 0;
  };
}

async function openTransport(endpoint: Endpoint, listener: TransportListener): Promise<Transport> {
  switch (endpoint.kind) {
    case "udpin":
      return listenUdp(endpoint, listener);
    case "udpout":
      return connectUdp(endpoint, listener);
    case "tcpin":
      return listenTcp(endpoint, listener);
    case "tcpout":
      return connectTcp(endpoint, listener);
    case "serial":
      return openSerial(endpoint, listener);
  }
}
