import { parseNumbers, parsePoint } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { InputError, replaceFile } from "@goshawk/input";
import { worldKinds, type World } from "@goshawk/world";
import type { Command } from "commander";
import { printWarning } from "../command-line/console.ts";
import { MAX_COORDINATE } from "../flight/mission.ts";
import { addWorldFlags, parseSeed, worldSource, type WorldFlags } from "../scenario/flags.ts";
import { openWorld } from "../scenario/scenario.ts";
import { describeContents, describePoint } from "./contents.ts";
import { areaAround, cutPlan, type Area, type Mark } from "./plan.ts";
import { planAsSvg } from "./plan-svg.ts";
import { planAsText } from "./plan-text.ts";

const TEXT_MARGIN = 12;
const IMAGE_CELLS = 600;

interface InspectFlags extends WorldFlags {
  readonly seed: string;
  readonly height?: string;
  readonly time: string;
  readonly area?: string;
  readonly start?: string;
  readonly goal?: string;
  readonly all?: boolean;
  readonly image?: string;
}

export function registerInspect(program: Command): void {
  addWorldFlags(program.command("inspect"))
    .description("print a world's bounds and contents, and draw a plan to choose a start and goal from")
    .argument("<world>", `a world file, or a generated world: ${worldKinds.join(", ")}`)
    .option("--height <Z>", "at which the plan cuts the world (default: the start's, or 1)")
    .option("--time <SECONDS>", "at which the plan and the clearances have the actors", "0")
    .option("--area <X0,Y0,X1,Y1>", "draw only the rectangle between these corners")
    .option("--start <X,Y,Z>", "mark a start and measure its clearance")
    .option("--goal <X,Y,Z>", "mark a goal and measure its clearance")
    .option("--all", "list every model")
    .option("--image <FILE.svg>", "also draw the plan, finer, into this file")
    .option("--seed <N>", "of a generated world", "0")
    .action(inspect);
}

function inspect(name: string, flags: InspectFlags): void {
  if (flags.image !== undefined && !/\.svg$/i.test(flags.image)) {
    throw new InputError(`--image: the plan is drawn as SVG, so "${flags.image}" must end in .svg`);
  }
  const [time] = parseNumbers("--time", "SECONDS", flags.time);
  if (time < 0) throw new InputError(`--time: a flight starts at 0, got "${flags.time}"`);
  const source = worldSource(name, flags);
  const { world, start, goal } = openWorld(source, parseSeed("--seed", flags.seed), printWarning);
  const marks = [...markOf("Start", flags.start, start), ...markOf("Goal", flags.goal, goal)];
  const height =
    flags.height === undefined ? defaultHeight(world, marks) : parseNumbers("--height", "Z", flags.height)[0];
  const area = flags.area === undefined ? areaAround(world, marks) : parseArea(flags.area);
  const columns = Math.max((process.stdout.columns || 120) - TEXT_MARGIN, 20);
  const sections = [
    describeContents(world, flags.all === true),
    marks.map((mark) => describePoint(world, mark, time)),
    planAsText(cutPlan(world, area, height, columns, time), marks),
  ];
  console.log(
    sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join("\n"))
      .join("\n\n"),
  );
  if (flags.image === undefined) return;
  replaceFile(flags.image, planAsSvg(cutPlan(world, area, height, IMAGE_CELLS, time), marks));
  console.log(`\nWrote ${flags.image}`);
}

function markOf(name: Mark["name"], text: string | undefined, otherwise: Vec3 | undefined): Mark[] {
  const flag = `--${name.toLowerCase()}`;
  const point = text === undefined ? otherwise : parsePoint(flag, text);
  if (point !== undefined) checkCoordinates(flag, point);
  return point === undefined ? [] : [{ name, point }];
}

/** One metre, unless the whole world lies well above or below that, as a surveyed map does. */
function defaultHeight({ bounds }: World, marks: readonly Mark[]): number {
  if (marks.length > 0) return marks[0].point[2];
  if (bounds === undefined || (bounds.min[2] <= 1 && bounds.max[2] >= 1)) return 1;
  return Math.min(bounds.min[2] + 1, (bounds.min[2] + bounds.max[2]) / 2);
}

function parseArea(text: string): Area {
  const [x0, y0, x1, y1] = parseNumbers("--area", "X0,Y0,X1,Y1", text);
  checkCoordinates("--area", [x0, y0, x1, y1]);
  if (Math.min(Math.abs(x1 - x0), Math.abs(y1 - y0)) < 0.1) {
    throw new InputError(`--area: the corners must be at least 0.1 m apart on each axis, got "${text}"`);
  }
  return { west: Math.min(x0, x1), south: Math.min(y0, y1), east: Math.max(x0, x1), north: Math.max(y0, y1) };
}

function checkCoordinates(flag: string, coordinates: readonly number[]): void {
  if (coordinates.every((value) => Math.abs(value) <= MAX_COORDINATE)) return;
  throw new InputError(`${flag}: coordinates must be within ${MAX_COORDINATE} m of the origin`);
}
