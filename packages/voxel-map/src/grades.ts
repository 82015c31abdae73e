/** The grade of a shape that was not kept. Any measurement is better. */
export const VAGUEST = 31;
/** Noise is graded in steps of a third of an octave, up from a sixteenth of a voxel, where it ceases to matter. */
const FINEST = 1 / 16;
const GRADES_PER_OCTAVE = 3;
/** Grades this far apart are different measurements: the better one replaces the worse. */
export const BETTER = 2;

/** From this grade on, a third of a voxel, a return may well lie in another voxel than its surface. */
const ROUGH = 8;

export function isRough(grade: number): boolean {
  return grade >= ROUGH && grade !== VAGUEST;
}

/** In voxels. */
export const DEVIATION_OF_GRADE: Float64Array = Float64Array.from(
  { length: VAGUEST + 1 },
  (_, grade) => FINEST * 2 ** (grade / GRADES_PER_OCTAVE),
);

export function gradeOf(deviationInVoxels: number): number {
  if (deviationInVoxels <= FINEST) return 0;
  return Math.min(Math.round(GRADES_PER_OCTAVE * Math.log2(deviationInVoxels / FINEST)), VAGUEST - BETTER);
}
