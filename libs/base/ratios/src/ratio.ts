/** An exact quotient of two safe integers, in lowest terms. Clocks are ratios so that /1.001 rates never drift. */
export interface Ratio {
  readonly numerator: number;
  readonly denominator: number;
}

export function ratio(numerator: number, denominator = 1): Ratio {
  let [divisor, rest] = [numerator, denominator];
  while (rest !== 0) [divisor, rest] = [rest, divisor % rest];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

export function scaleRatio(value: Ratio, numerator: number, denominator = 1): Ratio {
  return ratio(value.numerator * numerator, value.denominator * denominator);
}

export function ratioValue(value: Ratio): number {
  return value.numerator / value.denominator;
}
