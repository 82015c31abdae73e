import type { Replay } from "../replay/replay.ts";
import { Clock } from "./clock.ts";
import { Details } from "./details.ts";
import { element, type Panel } from "./dom.ts";
import { Header } from "./header.ts";
import { Legend } from "./legend.ts";
import { Plots } from "./plots.ts";
import { ReplanCard } from "./replan-card.ts";
import { SceneView } from "./scene/view.ts";
import { Transport } from "./transport.ts";

/** Lays the panels out and draws them on demand. `#t=8.5&camera=chase` in the address opens at that view. */
export class App {
  private readonly clock: Clock;
  private readonly panels: readonly Panel[];
  private isFrameRequested = false;
  private hasGrown = true;

  constructor(replay: Replay, live: boolean) {
    const address = new URLSearchParams(location.hash.slice(1));
    const redraw = (): void => this.requestFrame();
    const clock = new Clock(replay, live, redraw);
    const header = new Header(replay, clock);
    const scene = new SceneView(replay, address.get("camera") ?? (live ? "chase" : "free"), redraw);
    const legend = new Legend(replay, (layer, visible) => scene.setVisible(layer, visible));
    const card = new ReplanCard(replay, clock);
    const transport = new Transport(replay, clock);
    const plots = new Plots(replay, clock);
    const details = new Details(replay, clock);
    const stage = element("div", "stage", scene.root, transport.root, legend.root, card.root);
    document.body.append(element("main", "flight", header.root, stage, plots.root), details.root);
    this.clock = clock;
    this.panels = [header, legend, card, transport, plots, details, scene];
    const time = Number.parseFloat(address.get("t") ?? "");
    if (Number.isFinite(time)) clock.seek(time);
    redraw();
  }

  /** Records have been added to the replay. */
  grow(): void {
    this.hasGrown = true;
    this.requestFrame();
  }

  endLive(): void {
    if (this.clock.playing) this.clock.seek(Infinity);
    this.clock.live = false;
    this.grow();
  }

  private requestFrame(): void {
    if (this.isFrameRequested) return;
    this.isFrameRequested = true;
    requestAnimationFrame(() => {
      this.isFrameRequested = false;
      this.clock.tick();
      if (this.hasGrown) for (const panel of this.panels) panel.refresh?.();
      this.hasGrown = false;
      for (const panel of this.panels) panel.show?.(this.clock.time);
    });
  }
}
