export * as wire from './generated/hdmilab/v1/batches';
export { Assign, AssignReply, Credit, Failure, Frame, Stop, type StreamRecord } from './generated/hdmilab/v1/bus';
export { DESCRIPTOR_SET_BASE64 } from './generated/descriptors';
export { Job as JobMessage } from './generated/hdmilab/v1/job';
export { LabServiceDefinition, Run, RunState, type Artifact } from './generated/hdmilab/v1/lab';
export { ServiceStatus } from './generated/hdmilab/v1/status';
export { StoredArtifacts, StoredRun, type BlobRef } from './generated/hdmilab/v1/store';
export { checkJobSize, decodeJob, encodeJob, jobFromMessage, jobToMessage, MAX_JOB_BYTES } from './job-codec';
export { hasEnded, stateName } from './run-state';
