export type { LinePainter, Pattern } from './pattern';
export { picturePattern, type Picture } from './picture';
export { PATTERNS, type PatternName } from './registry';
export { stereoPattern } from './stereo';
