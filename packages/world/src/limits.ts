export const MAX_XML_BYTES = 128 * 2 ** 20;
export const MAX_DATA_BYTES = 500 * 2 ** 20;
export const MAX_XML_ELEMENTS = 2_000_000;
/** Of XML elements, of included models and of frames placed relative to one another. */
export const MAX_NESTING = 200;
/** Models, links and mesh nodes, each counted as often as it is included. */
export const MAX_INSTANCES = 500_000;
/** Solids, triangles and merged boxes of voxels. */
export const MAX_PARTS = 2_000_000;
export const MAX_POINTS = 20_000_000;
export const MAX_VOXELS = 16_000_000;
/** Of one face, or of the polylines of one geometry. */
export const MAX_CORNERS = 10_000;
/** Metres from the origin. */
export const MAX_COORDINATE = 1e8;

export function overLimit(limit: number, things: string): string {
  return `has more than the limit of ${limit.toLocaleString("en-US")} ${things}`;
}
