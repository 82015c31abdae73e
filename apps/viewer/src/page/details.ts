import type { Replay } from "../replay/replay.ts";
import type { Clock } from "./clock.ts";
import { button, element, type Panel } from "./dom.ts";

const MOST_NAMES = 500;

/** Below the fold: the events, the world's models and the settings. */
export class Details implements Panel {
  readonly root: HTMLElement;
  private readonly events = element("ol", "events");
  private readonly thinning = element("p", "");

  constructor(
    private readonly replay: Replay,
    private readonly clock: Clock,
  ) {
    const names = [...new Set(replay.world.map(({ name }) => name))];
    const list = element(
      "ul",
      "models",
      ...names.slice(0, MOST_NAMES).map((name) => element("li", "", name)),
    );
    if (names.length > MOST_NAMES) list.append(element("li", "", `and ${names.length - MOST_NAMES} more`));
    this.root = element(
      "footer",
      "",
      this.thinning,
      Object.assign(section("Events", this.events), { open: true }),
      ...(names.length > 0 ? [section(`Models in the world (${names.length})`, list)] : []),
      section("Settings", element("pre", "", JSON.stringify(replay.settings, null, 2))),
    );
  }

  refresh(): void {
    const items = this.replay.events.rows.map(({ time, level, message }) => {
      const go = button(`${time.toFixed(2)} s`, "Go there", () => {
        this.clock.seek(time);
        scrollTo({ top: 0 });
      });
      return element("li", level, go, message);
    });
    this.events.replaceChildren(...items);
    this.thinning.textContent = describeThinning(this.replay);
  }
}

function section(title: string, content: HTMLElement): HTMLDetailsElement {
  return element("details", "card", element("summary", "", title), content);
}

function describeThinning({ vehicle, replans, events, map }: Replay): string {
  const cuts = [
    vehicle.stride > 1 && `one sample in ${vehicle.stride} (with the peaks)`,
    replans.stride > 1 && `one replan in ${replans.stride} (failures and choices first)`,
    events.stride > 1 && `one event in ${events.stride} (the gravest first)`,
    map.coarsening > 1 && `map cells ${map.coarsening} voxels wide`,
  ].filter(Boolean);
  return cuts.length === 0
    ? ""
    : `To stay small, this page shows ${cuts.join(", ")}. The log has everything.`;
}
