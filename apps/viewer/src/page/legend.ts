import type { Replay } from "../replay/replay.ts";
import { button, element, swatch, type Panel } from "./dom.ts";
import { COLOR, SPEED_COLORS } from "./palette.ts";
import type { LayerName } from "./scene/layer.ts";

/** Names what is in the scene. A click hides or shows a layer. */
export class Legend implements Panel {
  readonly root: HTMLElement = element("div", "legend");
  private readonly topSpeed = element("span", "");

  constructor(
    private readonly replay: Replay,
    setVisible: (layer: LayerName, visible: boolean) => void,
  ) {
    const entry = (layer: LayerName, ...content: (Node | string)[]): HTMLElement => {
      const toggle = button(element("span", "", ...content), "Hide or show", () => {
        toggle.ariaPressed = `${toggle.ariaPressed === "false"}`;
        setVisible(layer, toggle.ariaPressed === "true");
      });
      toggle.ariaPressed = "true";
      return toggle;
    };
    const ramp = element("i", "swatch ramp");
    ramp.style.background = `linear-gradient(90deg, ${SPEED_COLORS.join()})`;
    this.root.append(
      entry("trail", "Flown: 0 ", ramp, this.topSpeed),
      ...(replay.world.length > 0 ? [entry("world", swatch("block", COLOR.world), "True world")] : []),
      entry("map", swatch("block", COLOR.mapHigh), "Map"),
      ...(replay.scripts.length + replay.movers.rows.length > 0 || replay.outcome === undefined
        ? [entry("movers", swatch("block", COLOR.mover), "Movers, 1 s ahead")]
        : []),
      entry("fieldOfView", swatch("line", COLOR.view), "Field of view"),
      entry("goal", swatch("dot", COLOR.goal), "Goal"),
      entry(
        "spheres",
        swatch("ring", COLOR.innerSphere),
        "Inner, ",
        swatch("ring", COLOR.outerSphere),
        "outer sphere",
      ),
      entry(
        "paths",
        swatch("dash", COLOR.freshPath),
        "Fresh, ",
        swatch("dash", COLOR.previousPath),
        "previous JPS path",
      ),
      entry(
        "parts",
        ...[swatch("line", COLOR.jerkPart), "Jerk, ", swatch("line", COLOR.velocityPart), "velocity, "],
        ...[swatch("line", COLOR.distancePart), "distance part"],
      ),
      entry("rejected", swatch("dot", COLOR.danger), "Rejected"),
    );
  }

  refresh(): void {
    this.topSpeed.textContent = `${this.replay.totals.topSpeed.toFixed(1)} m/s`;
  }
}
