import { InputError } from "@goshawk/input";

export interface NetworkEndpoint {
  readonly kind: "udpin" | "udpout" | "tcpin" | "tcpout";
  readonly host: string;
  readonly port: number;
}

export interface SerialEndpoint {
  readonly kind: "serial";
  readonly path: string;
  readonly baudRate: number;
}

export type Endpoint = NetworkEndpoint | SerialEndpoint;

const LOOPBACK = "127.0.0.1";
const DEFAULT_BAUD_RATE = 921_600;
const FORMS =
  "udpin://HOST:PORT, udpout://HOST:PORT, tcp://HOST:PORT, tcpin://HOST:PORT or serial://DEVICE:BAUD";

// The short names mean what they mean to pymavlink and MAVSDK.
const KINDS = new Map<string, NetworkEndpoint["kind"]>([
  ["udp", "udpin"],
  ["udpin", "udpin"],
  ["udpout", "udpout"],
  ["tcp", "tcpout"],
  ["tcpout", "tcpout"],
  ["tcpin", "tcpin"],
]);

export function parseLinkUrl(url: string): Endpoint {
  const [, scheme = "", rest = ""] = /^([a-z]+):(?:\/\/)?(.+)$/i.exec(url.trim()) ?? [];
  if (scheme.toLowerCase() === "serial") return parseSerial(url, rest);
  const kind = KINDS.get(scheme.toLowerCase());
  const address = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]*)):)?(\d+)\/?$/i.exec(rest);
  if (kind === undefined || address === null) {
    throw new InputError(`${JSON.stringify(url)} is not a MAVLink address; use ${FORMS}`);
  }
  const port = Number(address[3]);
  const lowest = kind.endsWith("in") ? 0 : 1;
  if (port < lowest || port > 65_535) {
    throw new InputError(`${url}: the port must be from ${lowest} to 65535`);
  }
  return { kind, host: address[1] || address[2] || LOOPBACK, port };
}

export function formatLinkUrl(endpoint: Endpoint): string {
  if (endpoint.kind === "serial") return `serial://${endpoint.path}:${endpoint.baudRate}`;
  const host = endpoint.host.includes(":") ? `[${endpoint.host}]` : endpoint.host;
  return `${endpoint.kind}://${host}:${endpoint.port}`;
}

function parseSerial(url: string, rest: string): SerialEndpoint {
  const [, path = rest, baud = DEFAULT_BAUD_RATE] = /^(.*):(\d+)$/.exec(rest) ?? [];
  const baudRate = Number(baud);
  if (/^\/*$/.test(path) || baudRate < 1200 || baudRate > 20e6) {
    throw new InputError(`${url}: expected serial://DEVICE:BAUD, such as serial:///dev/ttyAMA0:921600`);
  }
  return { kind: "serial", path, baudRate };
}
