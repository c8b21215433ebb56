// The picture and the sound that native/noise.h puts into a design.

export function mix(seed: number): number {
  const first = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** Of a line's first pixel. Each next pixel's key is one more. */
export const lineKey = (seed: number, frame: number, y: number): number => (mix(seed + frame) + (y << 16)) | 0;

/** The top bytes of a pixel's three components, that of lane 0 lowest. */
export const highBytesOf = (key: number): number => mix(key) & 0xffffff;
export const lowBytesOf = (key: number): number => mix(~key) & 0xffffff;

/** 32 bits, of which a format takes the top ones. */
export const soundOf = (seed: number, index: number, channel: number): number => mix(~seed + 8 * index + channel) >>> 0;
