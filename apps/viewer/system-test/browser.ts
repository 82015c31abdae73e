import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type Page } from "playwright-core";

export const HOSTILE_NAME = "</script><b>";
const SIMULATOR = join(__dirname, "../../simulator/dist/main.js");
const FLAGS = ["--disable-quic", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "viewer-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Writes a world of one pillar, with a hostile name, and gives the flags of a short flight past it. */
export function pillarFlight(folder: string) {
  const name = HOSTILE_NAME.replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const pillar = "<geometry><cylinder><radius>0.4</radius><length>4</length></cylinder></geometry>";
  const model = `<model name="${name}"><pose>3 0.1 2 0 0 0</pose><link name="l"><collision name="c">${pillar}</collision></link></model>`;
  const world = join(folder, "pillar.world");
  writeFileSync(world, `<sdf version="1.6"><world name="w">${model}</world></sdf>`);
  return ["--world", world, "--start", "0,0,1", "--goal", "6,0,1", "--quiet"];
}

export function startSimulator(...args: string[]) {
  const child = spawn(process.execPath, [SIMULATOR, ...args]);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return { child, output, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
}

export function simulate(...args: string[]) {
  return startSimulator(...args).ended;
}

/** Gives a way to open pages. Each test fails if one of its pages logs an error or asks for anything else. */
export function useBrowser() {
  let browser: Browser;
  let complaints: string[] = [];
  beforeAll(async () => {
    const onPath = process.env.PATH!.split(delimiter).map((folder) => join(folder, "chromium"));
    const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
    if (!executablePath) throw new Error("These tests need chromium on the PATH, or its path in CHROMIUM.");
    browser = await chromium.launch({ executablePath, args: FLAGS });
  });
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    const heard = complaints;
    complaints = [];
    expect(heard).toEqual([]);
  });
  afterAll(() => browser?.close());

  return async (address: string, { width = 1100, hash = "" } = {}) => {
    const url = address.startsWith("http") ? address : pathToFileURL(address).href;
    const page = await browser.newPage({ viewport: { width, height: 700 } });
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("request", (request) => {
      if (![url, `${url}events`].includes(request.url().split("#")[0])) complaints.push(request.url());
    });
    await page.goto(url + hash);
    await page.waitForSelector("h1");
    return page;
  };
}

export function nextFrame(page: Page) {
  return page.evaluate(() => new Promise((resolve) => requestAnimationFrame(resolve)));
}

/** How many of the scene's pixels have nearly this colour, and where their centre is. */
export async function findColor(page: Page, color: string, tolerance = 12) {
  await nextFrame(page);
  const wanted = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return page.evaluate(
    ({ wanted, tolerance }) => {
      const canvas = document.querySelector<HTMLCanvasElement>(".scene canvas")!;
      const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d")!;
      pen.drawImage(canvas, 0, 0);
      const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
      let [count, x, y] = [0, 0, 0];
      for (let pixel = 0; pixel < data.length / 4; pixel++) {
        if (wanted.some((value, channel) => Math.abs(data[4 * pixel + channel] - value) > tolerance))
          continue;
        [count, x, y] = [count + 1, x + (pixel % canvas.width), y + Math.floor(pixel / canvas.width)];
      }
      return { count, x: x / count, y: y / count };
    },
    { wanted, tolerance },
  );
}

export async function scrubTo(page: Page, time: number) {
  await page.getByLabel("Time", { exact: true }).fill(`${time}`);
  await nextFrame(page);
}

export async function vehiclePosition(page: Page) {
  return (await page.locator(".position").innerText()).split(",").map(parseFloat);
}

export function overflowsSideways(page: Page) {
  return page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
}
