type Curve = (x: number) => number;

/** A root of `f` between `a` and `b`, or undefined if it has one sign at both. Chandrupatla's method (1997). */
export function findRoot(f: Curve, a: number, b: number, tolerance = 1e-14): number | undefined {
  let fa = f(a);
  let fb = f(b);
  if (fa === 0) return a;
  if (fb === 0) return b;
  if (!(Math.sign(fa) === -Math.sign(fb))) return undefined;
  let step = Number.isFinite(fa - fb) ? Math.min(Math.max(fa / (fa - fb), 0.01), 0.99) : 0.5;
  for (let iteration = 0; iteration < 300; iteration++) {
    const x = a + step * (b - a);
    const fx = f(x);
    let [c, fc] = [a, fa];
    if (Math.sign(fx) !== Math.sign(fa)) [c, fc, b, fb] = [b, fb, a, fa];
    [a, fa] = [x, fx];
    const least = (2 * Number.EPSILON * Math.abs(a) + tolerance) / Math.abs(b - a);
    if (fa === 0 || least > 0.5) break;
    const xi = (a - b) / (c - b);
    const phi = (fa - fb) / (fc - fb);
    const smooth = phi * phi < xi && (1 - phi) ** 2 < 1 - xi;
    step = smooth
      ? ((fa / (fb - fa)) * fc) / (fb - fc) + (((((c - a) / (b - a)) * fa) / (fc - fa)) * fb) / (fc - fb)
      : 0.5;
    step = Math.min(Math.max(step, least), 1 - least);
  }
  return Math.abs(fa) < Math.abs(fb) ? a : b;
}
