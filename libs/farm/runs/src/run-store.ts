import { LabError, messageOf } from '@hdmi-lab/errors';
import { blobRefOf, RequestError, selectExpired, type Logger, type Retention, type Store } from '@hdmi-lab/platform';
import {
  hasEnded,
  RunState,
  stateName,
  StoredArtifacts,
  StoredRun,
  type Artifact,
  type BlobRef,
  type Run,
} from '@hdmi-lab/proto';

const FORMAT_VERSION = 1;
const PAGE_SIZE = { default: 50, max: 500 };
const MAX_SWEEP_INTERVAL_MS = 10_000;

type Entry = StoredRun & { run: Run; job: BlobRef };

/** What an API needs to show runs. */
export interface RunReader {
  get(id: string): Run;
  /** Newest first. */
  list(pageSize: number, pageToken: string): { runs: Run[]; nextPageToken: string };
  /** Calls back at each change, until the function that it gives is called. */
  watch(id: string, listener: (run: Run) => void): () => void;
  /** These three need a completed run. */
  readReport(id: string): Promise<string>;
  listArtifacts(id: string): Promise<Artifact[]>;
  readArtifact(id: string, name: string): AsyncIterable<Uint8Array>;
}

/** Runs, their jobs and their results. The records of runs are mirrored in memory. */
export class RunStore implements RunReader {
  private readonly entries = new Map<string, Entry>();
  private readonly listeners = new Set<(run: Run) => void>();
  /** Runs whose latest change the broker does not have yet. */
  private readonly unsaved = new Set<string>();
  /** The latest write of each run, which the next must follow. */
  private readonly writes = new WeakMap<Entry, Promise<unknown>>();

  private constructor(private readonly stored: Store) {}

  static async open(stored: Store, retention: Retention, log: Logger): Promise<RunStore> {
    const store = new RunStore(stored);
    for (const value of await stored.runs.values()) {
      await store.load(value).catch((error: unknown) => log.warn({ reason: messageOf(error) }, 'skipped a stored run'));
    }
    const sweep = async (): Promise<void> => {
      await store.sweep(retention).catch((error: unknown) => log.warn({ reason: messageOf(error) }, 'cannot tidy up'));
      setTimeout(sweep, Math.min(MAX_SWEEP_INTERVAL_MS, retention.ageMs)).unref();
    };
    await sweep();
    return store;
  }

  /** Oldest first. */
  all(): Run[] {
    return [...this.entries.values()].map(({ run }) => run).sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1));
  }

  has(id: string): boolean {
    return this.entries.has(id);
  }

  get(id: string): Run {
    return this.entry(id).run;
  }

  /** What is known of a run's job without reading it. */
  describeJob(id: string): BlobRef & { nodes: number } {
    const { job, nodes } = this.entry(id);
    return { ...job, nodes };
  }

  list(pageSize: number, pageToken: string): { runs: Run[]; nextPageToken: string } {
    if (!/^(\d{15}-[a-z0-9]+)?$/.test(pageToken))
      throw new LabError('input', 'the page token is not one that a list gave');
    const rest = this.all().filter((run) => pageToken === '' || placeOf(run) < pageToken);
    const runs = rest.reverse().slice(0, Math.min(pageSize || PAGE_SIZE.default, PAGE_SIZE.max));
    return { runs, nextPageToken: rest.length > runs.length ? placeOf(runs[runs.length - 1]) : '' };
  }

  watch(id: string, listener: (run: Run) => void): () => void {
    const filtered = (run: Run): void => void (run.id === id && listener(run));
    this.listeners.add(filtered);
    return () => void this.listeners.delete(filtered);
  }

  async create(run: Run, encodedJob: Uint8Array, nodes: number): Promise<void> {
    const job = blobRefOf(encodedJob);
    const entry = {
      ...StoredRun.create({ formatVersion: FORMAT_VERSION, nodes, storedBytes: job.sizeBytes }),
      run,
      job,
    };
    // Written first without a state, so that the chunks of an upload that is cut short can be found and removed.
    await this.put({ ...entry, run: { ...run, state: RunState.UNSPECIFIED } });
    try {
      await this.stored.inputs.put(run.id, encodedJob);
      await this.put(entry);
    } catch (error) {
      await this.remove(run.id).catch(() => undefined);
      throw error;
    }
    this.entries.set(run.id, entry);
  }

  /** Changes a run in memory and tells its watchers. `save` makes that last. */
  update(id: string, change: Partial<Run>): void {
    const entry = this.entry(id);
    entry.run = { ...entry.run, ...change };
    for (const listener of this.listeners) listener(entry.run);
  }

  /** If this fails, it is tried again at each sweep. */
  save(id: string): Promise<void> {
    const entry = this.entry(id);
    this.unsaved.add(id);
    const write = Promise.resolve(this.writes.get(entry)).then(async () => {
      if (!this.unsaved.delete(id) || !this.entries.has(id)) return;
      await this.put(entry).catch((error: unknown) => {
        this.unsaved.add(id);
        throw error;
      });
    });
    this.writes.set(
      entry,
      write.catch(() => undefined),
    );
    return write;
  }

  /** Stores a change that watchers are not yet to see. */
  async saveAhead(id: string, change: Partial<Run>): Promise<void> {
    const entry = this.entry(id);
    await this.writes.get(entry);
    await this.put({ ...entry, run: { ...entry.run, ...change } });
  }

  /** In its encoded form. */
  readJob(id: string): Promise<Uint8Array> {
    return this.stored.inputs.get(id, this.entry(id).job);
  }

  /** Only a run that has ended can go. */
  async delete(id: string): Promise<void> {
    if (!hasEnded(this.get(id))) throw new RequestError('not-completed', `run ${id} has not ended; cancel it first`);
    await this.remove(id);
  }

  /** Frees what a run that has no result had stored of one. */
  async dropResult(id: string): Promise<void> {
    const entry = this.entry(id);
    await this.stored.outputs.removeAll(id);
    entry.storedBytes = entry.job.sizeBytes;
  }

  async putArtifact(id: string, name: string, bytes: Uint8Array): Promise<Artifact> {
    return { name, ...(await this.putBlob(id, bytes)) };
  }

  async putResult(id: string, reportJson: string, artifacts: Artifact[]): Promise<void> {
    const entry = this.entry(id);
    entry.report = await this.putBlob(id, Buffer.from(reportJson));
    entry.artifacts = await this.putBlob(id, StoredArtifacts.encode({ artifacts }).finish());
  }

  async readReport(id: string): Promise<string> {
    return new TextDecoder().decode(await this.getResult(id, 'report'));
  }

  async listArtifacts(id: string): Promise<Artifact[]> {
    return StoredArtifacts.decode(await this.getResult(id, 'artifacts')).artifacts;
  }

  async *readArtifact(id: string, name: string): AsyncIterable<Uint8Array> {
    const artifact = (await this.listArtifacts(id)).find((candidate) => candidate.name === name);
    if (artifact === undefined) throw new RequestError('not-found', `run ${id} has no artifact ${quoted(name)}`);
    yield* this.stored.outputs.read(id, artifact);
  }

  private entry(id: string): Entry {
    const entry = this.entries.get(id);
    if (entry === undefined) throw new RequestError('not-found', `the lab has no run ${quoted(id)}`);
    return entry;
  }

  private put(entry: Entry): Promise<void> {
    return this.stored.runs.put(entry.run.id, StoredRun.encode(entry).finish());
  }

  private putBlob(id: string, bytes: Uint8Array): Promise<BlobRef> {
    this.entry(id).storedBytes += bytes.length;
    return this.stored.outputs.put(id, bytes);
  }

  private getResult(id: string, part: 'report' | 'artifacts'): Promise<Uint8Array> {
    const { run, [part]: blob } = this.entry(id);
    if (run.state === RunState.COMPLETED && blob) return this.stored.outputs.get(id, blob);
    throw new RequestError('not-completed', `run ${id} is ${stateName(run.state)}, so it has no result`);
  }

  private async load(value: Uint8Array): Promise<void> {
    const { run, job, ...rest } = StoredRun.decode(value);
    if (rest.formatVersion !== FORMAT_VERSION || !run || !job) throw new Error(`its format is ${rest.formatVersion}`);
    if (run.state === RunState.UNSPECIFIED) await this.remove(run.id);
    else this.entries.set(run.id, { ...rest, run, job });
  }

  private async sweep(retention: Retention): Promise<void> {
    const ended = [...this.entries.values()]
      .filter(({ run }) => hasEnded(run))
      .map(({ run, storedBytes }) => ({ id: run.id, endedMs: run.endedMs, bytes: storedBytes }));
    for (const { id } of selectExpired(ended, retention, Date.now())) await this.remove(id);
    // Last, since in a full store it fails until something has gone.
    for (const id of [...this.unsaved]) await this.save(id);
  }

  private async remove(id: string): Promise<void> {
    await Promise.all([this.stored.inputs.removeAll(id), this.stored.outputs.removeAll(id)]);
    await this.stored.runs.remove(id);
    this.entries.delete(id);
    this.unsaved.delete(id);
  }
}

/** Sorts by time of submission. As a page token it stays valid while runs come and go. */
function placeOf({ submittedMs, id }: Run): string {
  return `${String(submittedMs).padStart(15, '0')}-${id}`;
}

/** A client's text, kept short enough for the header that carries a gRPC status. */
function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 200));
}
