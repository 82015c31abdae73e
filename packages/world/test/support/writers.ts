// Writers of each format, which share no code with the readers.

export type Points = readonly (readonly number[])[];

export function pack(
  type: "Float" | "Double" | "UInt32" | "UInt16",
  values: readonly number[],
  order = "LE",
) {
  const size = { Float: 4, Double: 8, UInt32: 4, UInt16: 2 }[type];
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, i) => bytes[`write${type}${order}` as "writeFloatLE"](value, size * i));
  return bytes;
}

function triples<T>(items: readonly T[]): T[][] {
  return Array.from({ length: items.length / 3 }, (_, i) => items.slice(3 * i, 3 * i + 3));
}

export function stlAscii(corners: Points): string {
  const facet = (three: Points) =>
    `facet normal 0 0 0\n outer loop\n${three.map((p) => `  vertex ${p.join(" ")}\n`).join("")} endloop\nendfacet\n`;
  return `solid pièce\n${triples(corners).map(facet).join("")}endsolid pièce\n`;
}

export function stlBinary(corners: Points): Buffer {
  const facets = triples(corners).flatMap((three) => [
    pack("Float", [0, 0, 0, ...three.flat()]),
    Buffer.alloc(2),
  ]);
  return Buffer.concat([
    Buffer.from("solid, but binary".padEnd(80)),
    pack("UInt32", [corners.length / 3]),
    ...facets,
  ]);
}

export function obj(corners: Points): string {
  const face = (i: number) =>
    i % 2 ? "f -3 -2 \\\n -1" : `f ${3 * i + 1}/1/1 ${3 * i + 2}//1 ${3 * i + 3} # é`;
  const groups = triples(corners).map(
    (three, i) => `${three.map((p) => `v ${p.join(" ")}\n`).join("")}${face(i)}\n`,
  );
  return `mtllib absent.mtl\nvn 0 0 1\nvt 0 0\n${groups.join("")}`;
}

export function collada(
  corners: Points,
  options: { faces?: string; nodes?: string; asset?: string } = {},
): string {
  const inputs =
    '<input semantic="NORMAL" source="#n" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>';
  const {
    faces = `<triangles>${inputs}<p>${corners.map((_, i) => `0 ${i}`).join(" ")}</p></triangles>`,
    nodes = '<node><instance_geometry url="#g"/></node>',
    asset = "",
  } = options;
  return `<?xml version="1.0"?>\n<COLLADA><asset>${asset}</asset>
<library_geometries><geometry id="g"><mesh>
<source id="s"><float_array>${corners.flat().join(" ")}</float_array></source>
<vertices id="v"><input semantic="POSITION" source="#s"/></vertices>${faces}
</mesh></geometry></library_geometries>
<library_nodes><node id="shared"><instance_geometry url="#g"/></node></library_nodes>
<library_visual_scenes><visual_scene id="scene">${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>\n`;
}

export const PLY_FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

export function ply(points: Points, format: (typeof PLY_FORMATS)[number], isMesh = false): Buffer {
  const faces = isMesh ? triples(points.map((_, i) => i)) : [];
  const header = `ply\nformat ${format} 1.0\ncomment é\nelement vertex ${points.length}
property ushort ring\nproperty double x\nproperty double y\nproperty double z
element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header\n`;
  if (format === "ascii") {
    const rows = [...points.map((p) => [7, ...p]), ...faces.map((face) => [3, ...face])];
    return Buffer.from(header + rows.map((row) => `${row.join(" ")}\n`).join(""));
  }
  const order = format === "binary_big_endian" ? "BE" : "LE";
  return Buffer.concat([
    Buffer.from(header),
    ...points.flatMap((p) => [pack("UInt16", [7]), pack("Double", p, order)]),
    ...faces.flatMap((face) => [Buffer.of(3), pack("UInt32", face, order)]),
  ]);
}

export const PCD_FORMATS = ["ascii", "binary", "binary_compressed"] as const;

export function pcd(points: Points, format: (typeof PCD_FORMATS)[number]): Buffer {
  const header =
    Buffer.from(`# .PCD v0.7\nVERSION 0.7\nFIELDS ring x y z\nSIZE 2 8 8 4\nTYPE U F F F\nCOUNT 2 1 1 1
WIDTH ${points.length}\nHEIGHT 1\nVIEWPOINT 9 9 9 1 0 0 0\nPOINTS ${points.length}\nDATA ${format}\n`);
  if (format === "ascii")
    return Buffer.concat([header, ...points.map((p) => Buffer.from(`7 7 ${p.join(" ")}\n`))]);
  const rows = points.map(([x, y, z]) => [
    pack("UInt16", [7, 7]),
    pack("Double", [x]),
    pack("Double", [y]),
    pack("Float", [z]),
  ]);
  if (format === "binary") return Buffer.concat([header, ...rows.flat()]);
  const columns = Buffer.concat([0, 1, 2, 3].flatMap((field) => rows.map((row) => row[field])));
  const packed = lzf(columns);
  return Buffer.concat([header, pack("UInt32", [packed.length, columns.length]), packed]);
}

function lzf(data: Buffer): Buffer {
  const output: number[] = [];
  let literals: number[] = [];
  const flush = () => {
    if (literals.length > 0) output.push(literals.length - 1, ...literals);
    literals = [];
  };
  for (let at = 0; at < data.length;) {
    const from = at === 0 ? -1 : data.lastIndexOf(data.subarray(at, at + 3), at - 1);
    let length = 0;
    while (from >= 0 && at - from <= 8192 && length < 264 && data[from + length] === data[at + length])
      length++;
    if (length >= 3 || literals.length === 32) flush();
    if (length < 3) {
      literals.push(data[at++]);
      continue;
    }
    const back = at - from - 1;
    output.push(
      (Math.min(length - 2, 7) << 5) | (back >> 8),
      ...(length >= 9 ? [length - 9] : []),
      back & 255,
    );
    at += length;
  }
  flush();
  return Buffer.from(output);
}

/** An OctoMap of these occupied cells, pruned where all eight children are full. */
export function octomap(cells: Points, resolution: number): Buffer {
  let nodes = 1;
  const encode = (keys: Points, bit: number): number[] => {
    const octants = [0, 1, 2, 3, 4, 5, 6, 7].map((octant) =>
      keys.filter((key) => key.every((value, axis) => ((value >> bit) & 1) === ((octant >> axis) & 1))),
    );
    // Of the empty octants, every other one is known to be free.
    const states = octants.map(({ length }, octant) =>
      length === 0 ? octant % 2 : length === 8 ** bit ? 2 : 3,
    );
    nodes += states.filter((state) => state > 0).length;
    const word = states.reduce((sum, state, octant) => sum + state * 4 ** octant, 0);
    return [
      word & 255,
      word >> 8,
      ...octants.flatMap((inner, i) => (states[i] === 3 ? encode(inner, bit - 1) : [])),
    ];
  };
  const tree = encode(
    cells.map((cell) => cell.map((index) => index + 32768)),
    15,
  );
  const header = `# Octomap OcTree binary file\n#\nid OcTree\nsize ${nodes}\nres ${resolution}\ndata\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(tree)]);
}
