import { composePoses, subtract, type Intrinsics, type Pose } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import type { Actor } from "../actor.ts";
import type { Scene } from "../scene.ts";
import { actorsOf, sceneOf, type World } from "../world.ts";
import { Canvas } from "./canvas.ts";
import { drawAlignedBox, drawBox, drawPlane, drawTriangle } from "./flat.ts";
import { Occlusion } from "./occlusion.ts";
import { drawCylinder, drawSphere } from "./round.ts";
import { View } from "./view.ts";

const side = z.int().min(1).max(8192);
const positive = z.number().positive();
const cameraSchema = z.object({
  intrinsics: z.object({
    width: side,
    height: side,
    fx: positive,
    fy: positive,
    cx: z.number(),
    cy: z.number(),
  }),
  range: positive,
});
const DRAW_SOLID = { box: drawBox, cylinder: drawCylinder, sphere: drawSphere };

/** An ideal depth camera: each pixel holds the first surface on the ray through its centre. */
export class DepthRenderer {
  private readonly scene: Scene;
  private readonly actors: readonly Actor[];
  /** From the eye to the far corners of the view, m. */
  private readonly reach: number;
  private readonly view: View;
  private readonly canvas: Canvas;
  private readonly occlusion: Occlusion;

  constructor(world: World, intrinsics: Intrinsics, range: number) {
    const camera = cameraSchema.safeParse({ intrinsics, range });
    if (!camera.success) throw new InputError(`invalid camera:\n${z.prettifyError(camera.error)}`);
    this.scene = sceneOf(world);
    this.actors = actorsOf(world);
    const { width, height, fx, fy, cx, cy } = camera.data.intrinsics;
    this.reach = range * Math.hypot(1, Math.max(cx, width - cx) / fx, Math.max(cy, height - cy) / fy);
    this.view = new View(camera.data.intrinsics, range);
    this.canvas = new Canvas(this.view);
    this.occlusion = new Occlusion(this.canvas);
  }

  /** Fills `depth` row by row with metres along the camera's x axis; +Infinity beyond the range. */
  render(pose: Pose, depth: Float32Array, time = 0): void {
    const { scene, view, canvas } = this;
    if (depth.length !== canvas.pixels.length) {
      throw new RangeError(`depth holds ${depth.length} pixels, but the camera has ${canvas.pixels.length}`);
    }
    const empty = Math.fround(1 / view.range);
    canvas.pixels.fill(empty);
    this.occlusion.clear();
    view.place(pose);
    view.frameEverything();
    for (const plane of scene.planes) drawPlane(canvas, plane);
    if (scene.tree.root !== undefined) this.drawNode(scene, scene.tree.root, pose);
    for (const actor of this.actors) {
      const { root } = actor.scene.tree;
      if (root === undefined || !actor.comesNear(pose.position, this.reach)) continue;
      const seenFrom = composePoses(actor.placeAt(time).toScene, pose);
      view.place(seenFrom);
      this.drawNode(actor.scene, root, seenFrom);
    }
    invert(canvas.pixels, empty, depth);
  }

  /** Nearer children go first, so that they hide the others. */
  private drawNode(scene: Scene, node: number, pose: Pose): void {
    const { tree } = scene;
    if (!this.view.frame(tree.boxes, 6 * node) || this.occlusion.hidesFramedBox()) return;
    if (node < tree.leaves) return this.drawLeaf(scene, node, pose);
    const nearer = tree.nearerSide(node, this.view.eye);
    this.drawNode(scene, tree.child(node, nearer), pose);
    this.drawNode(scene, tree.child(node, 1 - nearer), pose);
  }

  private drawLeaf(scene: Scene, leaf: number, pose: Pose): void {
    const { form, firstLeaf } = scene.body(leaf);
    if (form.kind === "mesh") drawTriangle(this.canvas, form.triangles, 9 * (leaf - firstLeaf));
    else if (form.kind === "voxels") drawAlignedBox(this.canvas, scene.tree.boxes, 6 * leaf);
    else DRAW_SOLID[form.kind](this.canvas, form, subtract(form.centre, pose.position));
  }
}

function invert(inverses: Float32Array, empty: number, depth: Float32Array): void {
  for (let at = 0; at < inverses.length; at++) depth[at] = inverses[at] > empty ? 1 / inverses[at] : Infinity;
}
