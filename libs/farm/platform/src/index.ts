export { RequestError, type Refusal } from './request-error';
export { readRetention, selectExpired, type Retention } from './retention';
export {
  assignSubject,
  attemptSubjects,
  creditSubject,
  isId,
  OPEN_CAMPAIGNS_SUBJECT,
  presenceSubject,
  ROLL_CALL_SUBJECT,
  STATUS_SUBJECT,
  type AttemptSubjects,
} from './subjects';
export { LAB_BUILD, LAB_VERSION } from './build';
export type { Bus } from './bus';
export {
  blobRefOf,
  DamagedBlobError,
  type BlobRef,
  type BlobStore,
  type Bucket,
  type Store,
  type StoreCondition,
  type StoreGauge,
  type StreamingBlobStore,
} from './store';
export type { Logger, Metric } from './telemetry';
export { createTurns } from './turns';
export type { Delivery, WorkQueue } from './work-queue';
