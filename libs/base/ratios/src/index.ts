export { ratio, ratioValue, scaleRatio, type Ratio } from './ratio';
