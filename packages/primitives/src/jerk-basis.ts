/** The paper's N for jerk-controlled primitives. */
export const JERK_STEPS = 10;

/** Ending at rest takes two of an axis's N degrees of freedom. */
export const FREEDOMS = JERK_STEPS - 2;

/** Each quantity below is a linear form of the free variables, then of the start's velocity and acceleration. */
export const FORM_LENGTH = FREEDOMS + 2;

type Form = number[];

/**
 * Time is counted in steps of dt, which makes these forms the same for every dt. The jerks are a
 * least-norm way to stop plus an orthonormal mix of ways to move from rest to rest, of which only the
 * first changes the end position. So the Hessian is diagonal, and the end at rest needs no constraint.
 */
function buildForms(): { jerks: Form[]; accelerations: Form[]; controlPoints: Form[]; displacement: Form } {
  const jerks = jerkForms();
  const accelerations: Form[] = [];
  const controlPoints: Form[] = [];
  let p = unit(-1);
  let v = unit(FREEDOMS);
  let a = unit(FREEDOMS + 1);
  for (const j of jerks) {
    accelerations.push(a);
    controlPoints.push(plus(v, a, 1 / 2));
    p = plus(plus(plus(p, v, 1), a, 1 / 2), j, 1 / 6);
    v = plus(plus(v, a, 1), j, 1 / 2);
    a = plus(a, j, 1);
  }
  return { jerks, accelerations, controlPoints, displacement: p };
}

/** The end's acceleration, velocity and position weigh the jerks by polynomials of degree 0, 1 and 2. */
function jerkForms(): Form[] {
  const [constant, linear, ...restToRest] = orthonormalPolynomials();
  const velocityGains = constant.map((_, i) => JERK_STEPS - i - 1 / 2);
  const slope = inner(linear, velocityGains);
  return constant.map((_, i) => {
    const perVelocity = -linear[i] / slope;
    const perAcceleration = (perVelocity * JERK_STEPS) / 2 - 1 / JERK_STEPS;
    return [...restToRest.map((polynomial) => polynomial[i]), perVelocity, perAcceleration];
  });
}

/** Gram-Schmidt on the steps 0 … N − 1, in rising degree. */
function orthonormalPolynomials(): number[][] {
  const basis: number[][] = [];
  let next = new Array<number>(JERK_STEPS).fill(1);
  while (basis.length < JERK_STEPS) {
    for (const earlier of basis) next = plus(next, earlier, -inner(next, earlier));
    const length = Math.hypot(...next);
    basis.push(next.map((value) => value / length));
    next = next.map((value, i) => value * (i - (JERK_STEPS - 1) / 2));
  }
  return basis;
}

function unit(index: number): Form {
  return Array.from({ length: FORM_LENGTH }, (_, i) => (i === index ? 1 : 0));
}

function plus(a: number[], b: number[], weight: number): number[] {
  return a.map((value, i) => value + weight * b[i]);
}

function inner(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

const forms = buildForms();

/** The jerk of each step, the acceleration at each step's start, and its velocity's Bézier control point. */
export const JERK_FORMS = Float64Array.from(forms.jerks.flat());
export const ACCELERATION_FORMS = Float64Array.from(forms.accelerations.flat());
export const CONTROL_POINT_FORMS = Float64Array.from(forms.controlPoints.flat());
export const DISPLACEMENT_FORM = Float64Array.from(forms.displacement);
