export { copyOf, objectsWithin, OpaqueError } from './contents';
export { Snapshot } from './snapshot';
export { skipAhead } from './skip-ahead';
