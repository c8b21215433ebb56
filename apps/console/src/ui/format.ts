export const grouped = (value: number): string => value.toLocaleString('en-US');

export const percent = (fraction: number): string => `${Number((100 * fraction).toPrecision(3))}%`;

/** A swept value, which may be any JSON. */
export function shown(value: unknown): string {
  if (typeof value === 'number')
    return value !== 0 && Math.abs(value) < 1e-3
      ? Number(value.toPrecision(3)).toExponential()
      : String(Number(value.toPrecision(6)));
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

/** The value of one of the style sheet's colors, for drawing on a canvas. */
export function colorOf(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
