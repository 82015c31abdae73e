import { InputError } from "@goshawk/input";
import { isIP } from "node:net";
import { hostname } from "node:os";

export interface WatchAddress {
  readonly host: string;
  /** 0 takes any that is free. */
  readonly port: number;
}

const LOOPBACK = /^(127\.\d+\.\d+\.\d+|localhost|::1)$/i;
const FORM = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]+)):)?(\d+)$/i;

/** The value of `--watch`: none, `PORT` or `HOST:PORT`. */
export function parseWatchAddress(flag: string | true): WatchAddress {
  const [, bracketed, plain, port] = FORM.exec(flag === true ? "0" : flag) ?? [];
  if (Number(port) <= 65535) return { host: bracketed ?? plain ?? "127.0.0.1", port: Number(port) };
  throw new InputError(`--watch: expected a port from 0 to 65535, or HOST:PORT, got "${flag}"`);
}

export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host);
}

/**
 * Whether a request's Host header names the server that listens on `host`. Any other name is a foreign site that has
 * pointed its own name at this machine. A tunnel may change the port.
 */
export function isOwnName(header: string, host: string): boolean {
  const name = header
    .replace(/:\d+$/, "")
    .replace(/^\[(.*)\]$/, "$1")
    .toLowerCase();
  if (isLoopback(name)) return true;
  const own = [host, hostname(), `${hostname()}.local`].map((known) => known.toLowerCase());
  return !isLoopback(host) && (isIP(name) !== 0 || own.includes(name));
}

/** For a browser. Every interface has no one address, so the machine's name stands for it. */
export function pageUrl({ host, port }: WatchAddress): string {
  const name = ["0.0.0.0", "::"].includes(host) ? hostname() : host;
  return `http://${name.includes(":") ? `[${name}]` : name}:${port}/`;
}
