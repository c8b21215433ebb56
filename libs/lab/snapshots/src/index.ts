export { copyOf, objectsWithin } from './contents';
export { Snapshot } from './snapshot';
export { skipAhead } from './skip-ahead';
