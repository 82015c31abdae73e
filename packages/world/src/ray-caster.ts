import { ActorRays } from "./actor-rays.ts";
import { BoxTree } from "./box-tree.ts";
import type { Scene, Solid } from "./scene.ts";
import { surfaceAreaSplit } from "./surface-area-split.ts";
import { actorsOf, sceneOf, type World } from "./world.ts";

/** More than the depth that a tree can have. */
const STACK = 128;
/** Share of a triangle by which it grows, so that rounding opens no crack between neighbours. */
const EDGE_SLACK = 1e-9;
/** Metres by which a ray may miss a bounding box, for the same reason. */
const BOX_SLACK = 1e-7;
/** Stands for a component of zero, whose inverse would turn a product with zero into NaN. */
const TINY = 1e-200;

/** Parts up to which a tree that suits rays is worth the time that it takes to build. */
const MOST_REBUILT = 100_000;

const ENTRY = 0;
const EXIT = 1;
const NEAREST = 2;

/** Casts single rays, for sensors whose beams do not share a pose or a grid. */
export class RayCaster {
  private readonly still: SceneCaster;
  private readonly moving: readonly SceneCaster[];
  private readonly actors: ActorRays;

  constructor(world: World) {
    this.still = new SceneCaster(sceneOf(world));
    this.moving = actorsOf(world).map(({ scene }) => new SceneCaster(scene));
    this.actors = new ActorRays(actorsOf(world));
  }

  /**
   * `ray` holds an origin and a unit direction. Returns the metres to the first surface; +Infinity beyond `reach`.
   * Each change of `time` places all actors anew, so let many rays share one.
   */
  cast(ray: Float64Array, reach: number, time = 0): number {
    const { actors, moving } = this;
    let nearest = this.still.cast(ray, reach);
    if (moving.length === 0) return nearest;
    actors.moveTo(time);
    for (let index = 0; (index = actors.aim(ray, Math.min(nearest, reach), index)) >= 0; index++)
      nearest = Math.min(nearest, moving[index].cast(actors.ray, reach));
    return nearest;
  }
}

class SceneCaster {
  private readonly tree: BoxTree;
  private readonly nodes = new Int32Array(STACK);
  private readonly entries = new Float64Array(STACK);
  private readonly inverse = new Float64Array(3);
  /** The ray in a solid's own frame. */
  private readonly local = new Float64Array(6);
  /** The stretch of the ray inside a convex solid, and the nearest hit so far. */
  private readonly span = new Float64Array(3);

  constructor(private readonly scene: Scene) {
    const { tree } = scene;
    const copyLeaves = (boxes: Float64Array): void => boxes.set(tree.boxes.subarray(0, 6 * tree.leaves));
    this.tree = tree.leaves > MOST_REBUILT ? tree : new BoxTree(tree.leaves, copyLeaves, surfaceAreaSplit);
  }

  cast(ray: Float64Array, reach: number): number {
    const { scene, span, inverse } = this;
    span[NEAREST] = reach;
    for (const { point, normal } of scene.planes) {
      const offset =
        (point[0] - ray[0]) * normal[0] + (point[1] - ray[1]) * normal[1] + (point[2] - ray[2]) * normal[2];
      this.offer(offset / (ray[3] * normal[0] + ray[4] * normal[1] + ray[5] * normal[2]));
    }
    for (let axis = 0; axis < 3; axis++) inverse[axis] = 1 / (ray[3 + axis] || TINY);
    if (this.tree.root !== undefined) this.walk(this.tree.root, ray);
    return span[NEAREST] < reach ? span[NEAREST] : Infinity;
  }

  private offer(distance: number): void {
    if (distance > 0 && distance < this.span[NEAREST]) this.span[NEAREST] = distance;
  }

  /** Nearer children go first, so that their hits rule out the others. */
  private walk(root: number, ray: Float64Array): void {
    const { nodes, entries, span, inverse } = this;
    const { boxes, leaves, children } = this.tree;
    const ox = ray[0],
      oy = ray[1],
      oz = ray[2];
    const ix = inverse[0],
      iy = inverse[1],
      iz = inverse[2];
    // Where in a box's six numbers the face is that the ray meets first, and the one that it leaves by.
    const inX = ix < 0 ? 3 : 0,
      inY = iy < 0 ? 4 : 1,
      inZ = iz < 0 ? 5 : 2;
    const outX = 3 - inX,
      outY = 5 - inY,
      outZ = 7 - inZ;
    let nearest = span[NEAREST];
    let size = 0;
    for (let node = root | 0; ;) {
      let next = -1;
      if (node < leaves) {
        this.hitLeaf(node, ray);
        nearest = span[NEAREST];
      } else {
        let nextEntry = 0;
        for (let side = 0; side < 2; side++) {
          const child = children[2 * (node - leaves) + side] | 0;
          const at = 6 * child;
          let entry = (boxes[at + inX] - ox) * ix;
          let exit = (boxes[at + outX] - ox) * ix;
          const entryY = (boxes[at + inY] - oy) * iy,
            exitY = (boxes[at + outY] - oy) * iy;
          const entryZ = (boxes[at + inZ] - oz) * iz,
            exitZ = (boxes[at + outZ] - oz) * iz;
          if (entryY > entry) entry = entryY;
          if (exitY < exit) exit = exitY;
          if (entryZ > entry) entry = entryZ;
          if (exitZ < exit) exit = exitZ;
          if (entry > exit + BOX_SLACK || exit < 0 || entry > nearest) continue;
          if (next >= 0) {
            const isFarther = entry >= nextEntry;
            nodes[size] = isFarther ? child : next;
            entries[size++] = isFarther ? entry : nextEntry;
            if (isFarther) continue;
          }
          next = child;
          nextEntry = entry;
        }
      }
      while (next < 0) {
        if (size === 0) return;
        if (entries[--size] <= nearest) next = nodes[size];
      }
      node = next;
    }
  }

  private hitLeaf(leaf: number, ray: Float64Array): void {
    const { span } = this;
    const { form, firstLeaf } = this.scene.body(leaf);
    if (form.kind === "mesh") return this.hitTriangle(form.triangles, 9 * (leaf - firstLeaf), ray);
    span[ENTRY] = -Infinity;
    span[EXIT] = Infinity;
    if (form.kind === "voxels") {
      const { boxes } = this.scene.tree;
      for (let axis = 0, at = 6 * leaf; axis < 3; axis++, at++)
        this.clipToSlab(boxes[at] - ray[axis], boxes[at + 3] - ray[axis], ray[3 + axis]);
    } else {
      this.clipToSolid(form, ray);
    }
    if (span[ENTRY] <= span[EXIT]) this.offer(span[ENTRY] > 0 ? span[ENTRY] : span[EXIT]);
  }

  /** A solid is round on its first axes (a box on none, a cylinder on two) and a slab on the others. */
  private clipToSolid({ kind, centre, axes, half }: Solid, ray: Float64Array): void {
    const { local, span } = this;
    const x = ray[0] - centre[0],
      y = ray[1] - centre[1],
      z = ray[2] - centre[2];
    for (let i = 0; i < 3; i++) {
      const axis = axes[i];
      local[i] = x * axis[0] + y * axis[1] + z * axis[2];
      local[3 + i] = ray[3] * axis[0] + ray[4] * axis[1] + ray[5] * axis[2];
    }
    const round = kind === "box" ? 0 : kind === "cylinder" ? 2 : 3;
    for (let i = round; i < 3; i++) this.clipToSlab(-half[i] - local[i], half[i] - local[i], local[3 + i]);
    if (round === 0) return;
    let a = 0,
      b = 0,
      c = -half[0] * half[0];
    for (let i = 0; i < round; i++) {
      a += local[3 + i] * local[3 + i];
      b += local[i] * local[3 + i];
      c += local[i] * local[i];
    }
    const discriminant = b * b - a * c;
    if (discriminant > 0) this.clipToSlab(-b - Math.sqrt(discriminant), -b + Math.sqrt(discriminant), a);
    else if (c > 0) span[EXIT] = -Infinity;
  }

  /** Keeps the distances t at which t · `rate` lies between `low` and `high`. */
  private clipToSlab(low: number, high: number, rate: number): void {
    const { span } = this;
    const gain = 1 / (rate || TINY);
    span[ENTRY] = Math.max(span[ENTRY], (gain > 0 ? low : high) * gain);
    span[EXIT] = Math.min(span[EXIT], (gain > 0 ? high : low) * gain);
  }

  /** Möller and Trumbore's test, from both sides. */
  private hitTriangle(corners: Float64Array, at: number, ray: Float64Array): void {
    const ax = corners[at + 3] - corners[at],
      ay = corners[at + 4] - corners[at + 1],
      az = corners[at + 5] - corners[at + 2];
    const bx = corners[at + 6] - corners[at],
      by = corners[at + 7] - corners[at + 1],
      bz = corners[at + 8] - corners[at + 2];
    const px = ray[4] * bz - ray[5] * by,
      py = ray[5] * bx - ray[3] * bz,
      pz = ray[3] * by - ray[4] * bx;
    const gain = 1 / (ax * px + ay * py + az * pz);
    const x = ray[0] - corners[at],
      y = ray[1] - corners[at + 1],
      z = ray[2] - corners[at + 2];
    const s = gain * (x * px + y * py + z * pz);
    if (!(s >= -EDGE_SLACK && s <= 1 + EDGE_SLACK)) return;
    const qx = y * az - z * ay,
      qy = z * ax - x * az,
      qz = x * ay - y * ax;
    const t = gain * (ray[3] * qx + ray[4] * qy + ray[5] * qz);
    if (t >= -EDGE_SLACK && s + t <= 1 + EDGE_SLACK) this.offer(gain * (bx * qx + by * qy + bz * qz));
  }
}
