import { createHash, randomUUID } from 'node:crypto';
import { LabError } from '@hdmi-lab/errors';
import type { Job, RunHooks } from '@hdmi-lab/dataflow';
import type { Report } from '@hdmi-lab/verdict';
import {
  checkJobSize,
  Form,
  hasEnded,
  jobToMessage,
  LabServiceDefinition,
  Run,
  RunState,
  type Artifact,
} from '@hdmi-lab/proto';
import { connectToLab, type LabConnection, type LabOptions } from './connection';

export interface LabRunHooks extends RunHooks {
  /** Shown by `hdmi-lab runs`. */
  readonly label?: string;
  onSubmitted?(runId: string): void;
  /** Each event of the run, once. */
  onEvent?(type: string, message: string): void;
}

/** An upload at the size limit takes this long at 2 Mbit/s. */
export const UPLOAD_TIMEOUT_MS = 300_000;
const CANCEL_TIMEOUT_MS = 2000;
const MAX_LABEL_CHARACTERS = 200;

/** Runs a job on the lab at HOST:PORT, through restarts of its controller. Aborting cancels the run there. */
export async function runOnLab(
  address: string,
  job: Job,
  hooks: LabRunHooks = {},
  options?: LabOptions,
): Promise<Report> {
  const connection = connectToLab(address, options);
  try {
    return await runThrough(connection, job, hooks);
  } finally {
    connection.close();
  }
}

/** As `runOnLab`, on a connection that many runs may share. */
export async function runThrough(connection: LabConnection, job: Job, hooks: LabRunHooks = {}): Promise<Report> {
  const lab = connection.client(LabServiceDefinition);
  const { signal } = hooks;
  const request = {
    job: checkJobSize(jobToMessage(job)),
    idempotencyKey: randomUUID(),
    label: hooks.label?.slice(-MAX_LABEL_CHARACTERS),
  };
  // A wrong address or token shows here, before a long upload.
  await connection.insist(() => lab.listServices({}, { signal }), signal);
  const submitted = await connection.insist(
    () => lab.submitRun(request, { signal, timeoutMs: UPLOAD_TIMEOUT_MS }),
    signal,
  );
  const { id } = Run.create(submitted.run);
  hooks.onSubmitted?.(id);
  try {
    await followRun(connection, id, hooks);
  } catch (error) {
    if (signal?.aborted) await lab.cancelRun({ id }, { timeoutMs: CANCEL_TIMEOUT_MS }).catch(() => undefined);
    throw error;
  }
  return fetchResult(connection, id, hooks);
}

async function followRun(connection: LabConnection, id: string, hooks: LabRunHooks): Promise<void> {
  const { signal } = hooks;
  const told = new Set<string>();
  let mostProgress = 0;
  await connection.insist(async () => {
    for await (const response of connection.client(LabServiceDefinition).watchRun({ id }, { signal })) {
      const run = Run.create(response.run);
      for (const { timeMs, type, message } of run.events) {
        if (!told.has(`${timeMs} ${type}`)) hooks.onEvent?.(type, message);
        told.add(`${timeMs} ${type}`);
      }
      if (run.progress > mostProgress) hooks.onProgress?.((mostProgress = run.progress));
      if (hasEnded(run)) return;
    }
  }, signal);
}

/** The report of a run that has ended, after its artifacts. A run without one gives the error that ended it. */
export async function fetchResult(connection: LabConnection, id: string, hooks: RunHooks = {}): Promise<Report> {
  const { signal } = hooks;
  const lab = connection.client(LabServiceDefinition);
  const { reportJson, artifacts, ...response } = await connection.insist(
    () => lab.getRun({ id, form: Form.JSON }, { signal }),
    signal,
  );
  const { state, error } = Run.create(response.run);
  if (state === RunState.REJECTED) throw new LabError('input', error);
  if (state === RunState.FAILED) throw new LabError('lab', `run ${id}: ${error}`);
  if (state === RunState.CANCELED) throw new LabError('lab', `run ${id} was canceled`);
  if (state !== RunState.COMPLETED) throw new LabError('lab', `run ${id} has not ended`);
  for (const artifact of hooks.onArtifact ? artifacts : []) {
    const bytes = await connection.insist(() => fetchArtifact(connection, id, artifact, signal), signal);
    hooks.onArtifact?.(artifact.name, bytes);
  }
  return JSON.parse(reportJson) as Report;
}

async function fetchArtifact(
  connection: LabConnection,
  id: string,
  artifact: Artifact,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const { name, sha256 } = artifact;
  // Callers write it under this name, which another machine chose.
  if (/^[a-z]:/i.test(name) || name.split(/[/\\]/).some((part) => part === '' || part === '..')) {
    throw new LabError('lab', `run ${id} has an artifact whose name leaves its folder: ${JSON.stringify(name)}`);
  }
  const chunks = [];
  for await (const { chunk } of connection.client(LabServiceDefinition).fetchArtifact({ id, name }, { signal }))
    chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  if (createHash('sha256').update(bytes).digest('hex') !== sha256) throw new LabError('lab', `${name} arrived damaged`);
  return bytes;
}
