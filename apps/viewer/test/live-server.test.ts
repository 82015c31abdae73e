import { once } from "node:events";
import { request } from "node:http";
import { hostname } from "node:os";
import { setImmediate } from "node:timers/promises";
import { emptyReplay, LiveServer, parseWatchAddress } from "../src/index.ts";
import { isOwnName } from "../src/watch-address.ts";

const ASSETS = { script: "", style: "" };
const replay = emptyReplay({ source: "agent", title: "", settings: {} });

async function ask(url: string, options = {}) {
  const [response] = await once(request(url, options).end(), "response");
  return response;
}

test("the server only reads, holds a page back until there is a flight, and names a port that is taken", async () => {
  const server = new LiveServer(parseWatchAddress(true), ASSETS);
  const url = await server.listen();
  const statusOf = async (options = {}) => (await ask(url, options)).resume().statusCode;
  try {
    expect(await statusOf()).toBe(503);
    server.show(replay);
    expect([await statusOf(), await statusOf({ method: "POST" })]).toEqual([200, 405]);
    await expect(new LiveServer(parseWatchAddress(new URL(url).port), ASSETS).listen()).rejects.toThrow(
      "it is in use",
    );
  } finally {
    await server.close();
  }
});

test("a page that does not keep up loses frames, but no event, and holds up no other", async () => {
  const server = new LiveServer(parseWatchAddress(true), ASSETS);
  server.show(replay);
  const url = `${await server.listen()}events`;
  const [slow, quick] = [await ask(url), await ask(url)];
  const tally = async (response) => {
    const text = Buffer.concat(await response.toArray()).toString();
    return ['"replan"', '"goal"'].map((kind) => text.split(kind).length - 1);
  };
  const quickTally = tally(quick);
  for (let time = 0; time < 800; time++) {
    server.add({ kind: "replan", time, report: { failure: "x".repeat(30_000) } });
    server.add({ kind: "goal", time, position: [0, 0, 0] });
    server.flush();
    await setImmediate();
  }
  const [[frames, events], all] = await Promise.all([tally(slow), quickTally, server.close()]);
  expect([frames < 600, events, all]).toEqual([true, 800, [800, 800]]);
});

test.each([
  [true, { host: "127.0.0.1", port: 0 }],
  ["8080", { host: "127.0.0.1", port: 8080 }],
  ["0.0.0.0:80", { host: "0.0.0.0", port: 80 }],
  ["[::1]:80", { host: "::1", port: 80 }],
])("--watch %s is on loopback unless it names a host", (flag, address) => {
  expect(parseWatchAddress(flag)).toEqual(address);
});

test.each(["", "65536", "0.0.0.0", ":80", "http://localhost:80"])("--watch %j is refused", (flag) => {
  expect(() => parseWatchAddress(flag)).toThrow("expected a port from 0 to 65535, or HOST:PORT");
});

test("beyond loopback it answers to addresses and its own name, and never to a foreign name", () => {
  const headers = [
    "localhost:9",
    "[::1]",
    "192.0.2.7:80",
    `${hostname()}.local:80`,
    "rebound.example",
    "127.0.0.1.example",
  ];
  expect(headers.map((header) => isOwnName(header, "127.0.0.1"))).toEqual([
    true,
    true,
    false,
    false,
    false,
    false,
  ]);
  expect(headers.map((header) => isOwnName(header, "0.0.0.0"))).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
});
