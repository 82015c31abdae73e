import { readBytes } from "@goshawk/input";
import { PNG } from "pngjs";
import { MAX_DATA_BYTES, MAX_POINTS, overLimit } from "../limits.ts";
import { viewOf } from "./binary.ts";
import { failAt } from "./text.ts";

const SIGNATURE = "\x89PNG\r\n\x1a\n\0\0\0\rIHDR";

/** Heights row by row from the top of an image. */
export interface HeightGrid {
  readonly columns: number;
  readonly rows: number;
  readonly heights: Float32Array;
}

/** As in Gazebo, the red channel counts, and the brightest pixel has height 1. */
export function readHeightImage(file: string): HeightGrid {
  const { width, height, data } = decodePng(Buffer.from(readBytes(file, MAX_DATA_BYTES)), file);
  if (width < 2 || height < 2) failAt(file)("a heightmap needs at least 2 × 2 pixels");
  const heights = new Float32Array(width * height).map((_, pixel) => data[4 * pixel]);
  const brightest = heights.reduce((most, value) => Math.max(most, value), 1);
  return { columns: width, rows: height, heights: heights.map((value) => value / brightest) };
}

function decodePng(bytes: Buffer, file: string): PNG {
  const fail = failAt(file);
  if (bytes.length < 24 || bytes.toString("latin1", 0, SIGNATURE.length) !== SIGNATURE)
    fail("is no PNG image; convert the heightmap, as with gdal_translate -of PNG -ot UInt16 -scale");
  const header = viewOf(bytes);
  if (header.getUint32(16) * header.getUint32(20) > MAX_POINTS) fail(overLimit(MAX_POINTS, "pixels"));
  try {
    // Rescaling would cut 16 bits to 8.
    return PNG.sync.read(bytes, { skipRescale: true });
  } catch (error) {
    return fail(`is a damaged PNG image (${(error as Error).message})`);
  }
}
