/** The weights, neither negative, with which signals a and b best make up y, from the sums of their products. */
export function fitTwo(aa: number, ab: number, bb: number, ay: number, by: number): [number, number] {
  const determinant = aa * bb - ab * ab;
  if (determinant > 1e-6 * aa * bb) {
    const [a, b] = [(ay * bb - by * ab) / determinant, (by * aa - ay * ab) / determinant];
    if (a >= 0 && b >= 0) return [a, b];
  }
  const [a, b] = [ay > 0 ? ay / aa : 0, by > 0 ? by / bb : 0];
  return a * ay >= b * by ? [a, 0] : [0, b];
}
