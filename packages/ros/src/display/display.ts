import type { Path, Pose } from "@goshawk/geometry";
import { z } from "zod";
import { parseOptions, urlSchema } from "../options.ts";
import { absolute, CLOUD, headerOf, POSE, type Topic } from "../wire.ts";
import { BridgeOutlet } from "./bridge-outlet.ts";
import * as messages from "./messages.ts";
import type { OutletListener } from "./outlet.ts";
import { Ros1Outlet } from "./ros1-outlet.ts";

const optionsSchema = z.strictObject({
  url: urlSchema,
  namespace: z
    .string()
    .regex(/^\/?[a-z]\w*(\/[a-z]\w*)*$/i, "expected a ROS name, such as /goshawk")
    .default("/goshawk")
    .transform(absolute),
  frameId: z.string().min(1).default("map"),
});

export type DisplayOptions = z.input<typeof optionsSchema>;

/** What each topic shows. */
export interface Displayed {
  readonly pose: Pose;
  readonly path: Path;
  readonly trajectory: Path;
  /** x, y, z of each centre. */
  readonly voxels: Float32Array;
  readonly movers: readonly messages.MovingBox[];
  readonly markers: messages.Landmarks;
  readonly status: messages.DisplayStatus;
}

export interface Display {
  /** Never waits. `content` is called only if somebody can take the message now; whoever cannot, misses it. */
  show<Name extends keyof Displayed>(name: Name, content: () => Displayed[Name]): void;
  close(): Promise<void>;
}

const STREAMS: {
  readonly [Name in keyof Displayed]: {
    type: string;
    build(header: object, content: Displayed[Name]): object;
  };
} = {
  pose: { type: POSE, build: messages.poseMessage },
  path: { type: messages.PATH, build: messages.pathMessage },
  trajectory: { type: messages.PATH, build: messages.pathMessage },
  voxels: { type: CLOUD, build: messages.pointsMessage },
  movers: { type: messages.MARKERS, build: messages.moversMessage },
  markers: { type: messages.MARKERS, build: messages.landmarksMessage },
  status: { type: messages.DIAGNOSTICS, build: messages.statusMessage },
};

/** Publishes a flight in standard messages, for RViz and Foxglove. It connects, and keeps reconnecting until it is closed. */
export function openDisplay(options: DisplayOptions = {}, listener: Partial<OutletListener> = {}): Display {
  const { url, namespace, frameId } = parseOptions(optionsSchema, options);
  const names = Object.keys(STREAMS);
  const topics = Object.entries(STREAMS).map(([name, { type }]): Topic => ({
    name: `${namespace}/${name}`,
    type,
  }));
  let wasUp: boolean | undefined;
  const outlet = new (url.protocol === "http:" ? Ros1Outlet : BridgeOutlet)(url.href, topics, {
    onLink(up, cause) {
      if (up !== wasUp) listener.onLink?.(up, cause);
      wasUp = up;
    },
    onProblem: (problem) => listener.onProblem?.(problem),
  });
  return {
    show: (name, content) =>
      outlet.publish(topics[names.indexOf(name)], () =>
        STREAMS[name].build(headerOf(Date.now() / 1000, frameId), content()),
      ),
    close: () => outlet.close(),
  };
}
