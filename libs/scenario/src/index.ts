export { fileError, readUserFile, writeUserFile } from './user-files';
export { loadEdids } from './edid-files';
export { checkShape, notAmong } from './check-shape';
export { KeyError, MAX_DOCUMENT_BYTES, parseText, readDocument, type Document, type KeyPath } from './document';
export { checkScenarioDocument, loadScenario, readingFrom, readingOnly, type LoadedScenario } from './load';
export { MAX_FILE_BYTES } from './media-files';
export type { FileReader } from './resolve/context';
export type { ResolvedLink } from './resolve/link';
export { resolveSink, type SinkSetup } from './resolve/parameters';
export { overlapsAny, sourceAt, type CharacterSpan, type Route } from './resolve/route';
export type { SourceSetup } from './resolve/source';
export {
  inputOf,
  resolveScenario,
  type ReceivingNode,
  type ResolvedNode,
  type SwitchSetup,
  type Topology,
} from './resolve/topology';
export { MAX_FRAMES, type FrameRanges } from './schema/audio';
export { SINK } from './schema/cores';
export { OUTCOMES, SCENARIO, SCENARIO_FORMAT_VERSION, type Expectations, type Outcome } from './schema/scenario';
export { faultReference, jsonSchemaOf, keyReference, placementReference, type KeyReference } from './reference';
export type { LinkFault } from './resolve/cables';
export { characterAtTime, timeAtCharacter, type Segment } from './resolve/segments';
export type { SidebandPlan } from './resolve/sideband';
