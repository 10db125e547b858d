/** Points are kept to a thousandth, which removes the residue of adding binary fractions. */
export function roundPoints(points: number): number {
  return Math.round(points * 1000) / 1000;
}

export function sumOf<T>(items: readonly T[], value: (item: T) => number): number {
  return roundPoints(items.reduce((sum, item) => sum + value(item), 0));
}
