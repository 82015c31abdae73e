// AssemblyScript. These are the kernels of src/pixels/plain.ts, four pixels at a time, and are documented in src/pixels/kernels.ts.
// Every array is an address, and has four spare lanes after its end.

/** For each mask of four lanes, the swizzle that packs those lanes to the front. */
const PACKINGS = memory.data(16 * 16, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, to = 0; lane < 4; lane++)
    if ((mask >> lane) & 1) store<i32>(PACKINGS + 16 * mask + 4 * to++, 0x03020100 + 0x04040404 * lane);
}

function pack(values: v128, mask: i32): v128 {
  return i8x16.swizzle(values, v128.load(PACKINGS + 16 * mask));
}

function lanesFrom(first: i32): v128 {
  return i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
}

/** The last lane of `before`, and the first three of `lanes`. */
function shiftIn(before: v128, lanes: v128): v128 {
  return i32x4.shuffle(before, lanes, 3, 4, 5, 6);
}

function rayOfRow(axis: usize, v: i32): v128 {
  return f32x4.splat(load<f32>(axis) + f32(v) * load<f32>(axis, 8));
}

function placeOn(axis: usize, rowRay: v128, columns: v128, depths: v128): v128 {
  const ray = f32x4.add(rowRay, f32x4.mul(columns, v128.load32_splat(axis, 4)));
  const offset = f32x4.floor(f32x4.add(v128.load32_splat(axis, 12), f32x4.mul(ray, depths)));
  return i32x4.add(i32x4.trunc_sat_f32x4_s(offset), v128.load32_splat(axis, 16));
}

/** `axes` has five numbers for each axis, and `above` room for two for each column. Returns how many numbers are in `places`. */
export function placesOf(
  depth: usize,
  width: i32,
  height: i32,
  range: f32,
  axes: usize,
  above: usize,
  places: usize,
): i32 {
  const none = i32x4.splat(-1);
  let end = places;
  memory.fill(above, 0xff, 8 * (width + 3));
  for (let v = 0; v < height; v++) {
    const rayX = rayOfRow(axes, v);
    const rayY = rayOfRow(axes + 20, v);
    const rayZ = rayOfRow(axes + 40, v);
    let lastPlans = none;
    let lastHeights = none;
    for (let u = 0; u < width; u += 4) {
      const depths = v128.load(depth + 4 * (v * width + u));
      const inRange = v128.and(f32x4.gt(depths, f32x4.splat(0)), f32x4.le(depths, f32x4.splat(range)));
      const indices = lanesFrom(u);
      const columns = f32x4.convert_i32x4_s(indices);
      const x = placeOn(axes, rayX, columns, depths);
      const y = placeOn(axes + 20, rayY, columns, depths);
      const heights = placeOn(axes + 40, rayZ, columns, depths);
      const isInside = i32x4.eq(i32x4.shr_u(v128.or(v128.or(x, y), heights), 13), i32x4.splat(0));
      const isValid = v128.and(v128.and(inRange, isInside), i32x4.lt_s(indices, i32x4.splat(width)));
      const plans = v128.or(v128.or(x, i32x4.shl(y, 16)), v128.not(isValid));
      const at = above + 8 * u;
      const repeats = v128.or(
        v128.and(
          i32x4.eq(plans, shiftIn(lastPlans, plans)),
          i32x4.eq(heights, shiftIn(lastHeights, heights)),
        ),
        v128.and(i32x4.eq(plans, v128.load(at)), i32x4.eq(heights, v128.load(at, 16))),
      );
      v128.store(at, plans);
      v128.store(at, heights, 16);
      lastPlans = plans;
      lastHeights = heights;
      const mask = i32x4.bitmask(v128.andnot(isValid, repeats));
      const newPlans = pack(plans, mask);
      const newHeights = pack(heights, mask);
      v128.store(end, i32x4.shuffle(newPlans, newHeights, 0, 4, 1, 5));
      v128.store(end, i32x4.shuffle(newPlans, newHeights, 2, 6, 3, 7), 16);
      end += 8 * popcnt(mask);
    }
  }
  return i32(end - places) >> 2;
}

/** `columns` has room for one number for each column. Returns how many tiles are in `pixels`. */
export function nearestInTiles(
  depth: usize,
  width: i32,
  height: i32,
  tile: i32,
  columns: usize,
  pixels: usize,
): i32 {
  const owners = columns + 4 * (width + 3);
  let count = 0;
  for (let top = 0; top < height; top += tile) {
    const bottom = min(top + tile, height);
    for (let u = 0; u < width; u += 4) {
      let least = f32x4.splat(Infinity);
      let nearest = i32x4.splat(-1);
      for (let pixel = top * width + u; pixel < bottom * width; pixel += width) {
        const depths = v128.load(depth + 4 * pixel);
        const isNearer = v128.and(f32x4.gt(depths, f32x4.splat(0)), f32x4.lt(depths, least));
        least = v128.bitselect(depths, least, isNearer);
        nearest = v128.bitselect(lanesFrom(pixel), nearest, isNearer);
      }
      v128.store(columns + 4 * u, least);
      v128.store(owners + 4 * u, nearest);
    }
    for (let left = 0; left < width; left += tile) {
      // Positive floats are ordered as their bits are, so one comparison takes in the depth and then the pixel.
      let best = u64.MAX_VALUE;
      for (let u = left; u < min(left + tile, width); u++)
        best = min(best, (u64(load<u32>(columns + 4 * u)) << 32) | u64(load<u32>(owners + 4 * u)));
      store<i32>(pixels + 4 * count++, i32(best));
    }
  }
  return count;
}

/** A row's worth of memory must lie before `depth`. Returns how many pixels are in `rough`. */
export function sift(
  depth: usize,
  width: i32,
  height: i32,
  near: f32,
  range: f32,
  constant: f32,
  linear: f32,
  quadratic: f32,
  returns: usize,
  rough: usize,
): i32 {
  let end = rough;
  for (let v = 0; v < height; v++) {
    for (let u = 0, pixel = v * width; u < width; u += 4, pixel += 4) {
      const at = depth + 4 * pixel;
      const depths = v128.load(at);
      const slope = f32x4.add(f32x4.splat(linear), f32x4.mul(f32x4.splat(quadratic), depths));
      const step = f32x4.add(f32x4.splat(constant), f32x4.mul(slope, depths));
      const isLikeBoth = v128.and(
        f32x4.lt(f32x4.abs(f32x4.sub(v128.load(at - 4), depths)), step),
        f32x4.lt(f32x4.abs(f32x4.sub(v128.load(at - 4 * width), depths)), step),
      );
      const hasBoth = v128.and(i32x4.gt_s(lanesFrom(u), i32x4.splat(0)), i32x4.splat(v > 0 ? -1 : 0));
      const isSmooth = v128.and(v128.and(isLikeBoth, hasBoth), f32x4.ge(depths, f32x4.splat(near)));
      const isReturn = f32x4.gt(depths, f32x4.splat(0));
      const isRough = v128.or(
        v128.andnot(v128.and(isReturn, f32x4.le(depths, f32x4.splat(range))), isSmooth),
        f32x4.eq(depths, f32x4.splat(-Infinity)),
      );
      v128.store(returns + 4 * pixel, v128.bitselect(depths, f32x4.splat(NaN), isReturn));
      const mask = i32x4.bitmask(v128.and(isRough, i32x4.lt_s(lanesFrom(u), i32x4.splat(width))));
      v128.store(end, pack(lanesFrom(pixel), mask));
      end += 4 * popcnt(mask);
    }
  }
  return i32(end - rough) >> 2;
}
