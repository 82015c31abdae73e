import { MAX_POINTS, overLimit } from "../limits.ts";
import { Lines, parseNumber } from "./text.ts";
import { TriangleList } from "./triangles.ts";

/** The faces of a Wavefront file, or only those of the object or group named `submesh`. */
export function parseObj(text: string, file: string, submesh?: string): number[] {
  const lines = new Lines(text, file);
  const points: number[] = [];
  const triangles = new TriangleList();
  const names = { o: "", g: "" };
  for (let statement = nextStatement(lines); statement !== undefined; statement = nextStatement(lines)) {
    const [keyword, ...words] = statement;
    if (keyword === "o" || keyword === "g") names[keyword] = words.join(" ");
    if (keyword === "surf") lines.fail("free-form surfaces are not supported; export polygons");
    if (keyword !== "v" && keyword !== "f") continue;
    if (words.length < 3) lines.fail(`"${keyword}" needs at least 3 values but has ${words.length}`);
    if (keyword === "v") {
      if (points.length === 3 * MAX_POINTS) lines.fail(overLimit(MAX_POINTS, "vertices"));
      points.push(...words.slice(0, 3).map((word) => parseNumber(word, lines.fail)));
    } else if (submesh === undefined || submesh === names.o || submesh === names.g) {
      const numbers = words.map((word) => parseNumber(word.split("/")[0], lines.fail));
      // Vertices are counted from one, or backwards from the latest.
      const corners = numbers.map((number) => (number < 0 ? points.length / 3 + number : number - 1));
      triangles.addPolygon(points, corners, (cause) => lines.fail(`the face ${cause}`));
    }
  }
  return triangles.coordinates;
}

/** Joins lines that end in a backslash, and drops comments. */
function nextStatement(lines: Lines): string[] | undefined {
  const statement: string[] = [];
  for (let words = lines.next(); words !== undefined; words = lines.next()) {
    for (const word of words) {
      if (word.startsWith("#")) return statement;
      statement.push(word);
    }
    if (statement.at(-1) !== "\\") return statement;
    statement.pop();
  }
  return statement.length > 0 ? statement : undefined;
}
