import type { Path } from "@goshawk/geometry";
import * as three from "three";
import type { Replay, ReplanReport } from "../../replay/replay.ts";
import { indexAt } from "../../replay/series.ts";
import { COLOR } from "../palette.ts";
import { ORDER, type Layer, type LayerName, type SceneFrame } from "./layer.ts";
import { Polyline } from "./lines.ts";

const PARTS = [
  ["distancePart", 2.5],
  ["velocityPart", 4],
  ["jerkPart", 5.5],
] as const;
const ON_TOP = { transparent: true, depthTest: false };
const MOST_REJECTIONS = 128;

/** The replan under the cursor. The option that is not flown is thin and dim. */
export class ReplanLayer implements Layer {
  readonly root: three.Group = new three.Group();
  private readonly spheres = [sphere(COLOR.innerSphere), sphere(COLOR.outerSphere)];
  private readonly paths = [COLOR.freshPath, COLOR.previousPath].map(
    (color) => new Polyline({ ...ON_TOP, color, linewidth: 1.6, dashed: true, dashSize: 0.3, gapSize: 0.2 }),
  );
  private readonly parts = [0, 1].map(() =>
    PARTS.map(([part]) => new Polyline({ ...ON_TOP, color: COLOR[part] })),
  );
  private readonly rejected = new three.InstancedMesh(
    new three.SphereGeometry(0.09, 10, 6),
    new three.MeshBasicMaterial({ ...ON_TOP, color: COLOR.danger }),
    MOST_REJECTIONS,
  );
  private shown: ReplanReport | undefined;

  constructor(
    private readonly replay: Replay,
    private readonly frame: SceneFrame,
  ) {
    this.rejected.frustumCulled = false;
    this.addGroup("spheres", this.spheres);
    this.addGroup("paths", this.paths);
    this.addGroup("parts", this.parts.flat());
    this.addGroup("rejected", [this.rejected]);
  }

  show(time: number): void {
    const { rows } = this.replay.replans;
    const report: ReplanReport | undefined = rows[indexAt(rows, time)]?.report;
    this.root.visible = report !== undefined;
    if (report && report !== this.shown) this.draw(report);
    this.shown = report;
  }

  private addGroup(name: LayerName, objects: three.Object3D[]): void {
    const order = ORDER.overlay + (this.root.children.length + 1) / 10;
    for (const object of objects)
      object.traverse((piece) => (piece.renderOrder = piece.type === "Group" ? 0 : order));
    this.root.add(Object.assign(new three.Group().add(...objects), { name }));
  }

  private draw({ start, innerRadius, outerRadius, options, chosen }: ReplanReport): void {
    const points = (path: Path = []): three.Vector3[] => path.map((point) => this.frame.place(point));
    [innerRadius, outerRadius].forEach((radius, index) => {
      this.spheres[index].position.copy(this.frame.place(start));
      this.spheres[index].scale.setScalar(Math.max(radius, 1e-3));
    });
    this.paths.forEach((line, index) => line.setPoints(points(options[index]?.path)));
    this.parts.forEach((lines, index) => {
      PARTS.forEach(([part, width], which) => {
        const { material } = lines[which].setPoints(points(options[index]?.[part]));
        Object.assign(
          material,
          index === chosen ? { linewidth: width, opacity: 1 } : { linewidth: 2, opacity: 0.5 },
        );
      });
    });
    const ends = points(options.flatMap(({ rejected }) => rejected.map(({ end }) => end))).slice(
      0,
      MOST_REJECTIONS,
    );
    ends.forEach((end, index) => this.rejected.setMatrixAt(index, new three.Matrix4().setPosition(end)));
    this.rejected.count = ends.length;
    this.rejected.instanceMatrix.needsUpdate = true;
  }
}

/** A unit sphere that shows at its rim and its equator, and leaves its inside clear. */
function sphere(color: string): three.Group {
  const rim = new three.ShaderMaterial({
    ...ON_TOP,
    side: three.BackSide,
    uniforms: { color: { value: new three.Color(color) } },
    vertexShader: `
      varying vec3 outward, sight;
      void main() {
        outward = normalMatrix * normal;
        sight = (modelViewMatrix * vec4(position, 1.0)).xyz;
        gl_Position = projectionMatrix * vec4(sight, 1.0);
      }`,
    fragmentShader: `
      uniform vec3 color;
      varying vec3 outward, sight;
      void main() {
        float grazing = max(1.0 - abs(dot(normalize(outward), normalize(sight))), 0.0);
        gl_FragColor = vec4(color, 0.015 + 0.3 * pow(grazing, 3.0));
        #include <colorspace_fragment>
      }`,
  });
  const circle = new three.EllipseCurve().getPoints(96).map(({ x, y }) => new three.Vector3(x, y, 0));
  const equator = new Polyline({ ...ON_TOP, color, linewidth: 1.2, opacity: 0.6 }).setPoints(circle);
  return new three.Group().add(new three.Mesh(new three.SphereGeometry(1, 64, 32), rim), equator);
}
