// A campaign's output folder. Records are only ever appended, so a campaign that is stopped in any way can resume.
import {
  appendFileSync,
  createWriteStream,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { fileError, MAX_FILE_BYTES, readUserFile, writeUserFile } from '@hdmi-lab/scenario';
import type { CaseResult } from '../case-result';
import { createCampaign, type Campaign, type Definition } from '../definition';
import { findDifference, type Provenance } from '../provenance';
import { nameOfShard, WHOLE, type Shard } from '../shard';
import type { CampaignSummary } from '../summary/summary';
import { csvLines, junitLines } from './exports';
import { readRecords, recordOf, type CaseRecord } from './records';

const NAMES = {
  definition: 'definition.json',
  /** Written before the first record. */
  provenance: 'provenance.json',
  /** Only in the folder of a shard. */
  shard: 'shard.json',
  records: 'cases.jsonl',
  csv: 'cases.csv',
  junit: 'junit.xml',
  page: 'report.html',
  /** Written last, and whole or not at all: with it, the campaign is finished and will not be resumed. */
  summary: 'summary.json',
  summaryDraft: 'summary.json.part',
  lock: 'campaign.lock',
};
const PROVENANCE_FORMAT_VERSION = 1;
const SHARD_FORMAT_VERSION = 1;
const FILES_FOLDER = 'files';
export const FAILURES_FOLDER = 'failures';

export function isCampaignOutput(folder: string): boolean {
  return existsSync(join(folder, NAMES.definition)) && existsSync(join(folder, NAMES.records));
}

/** The campaign whose results a folder holds. */
export function readStoredCampaign(folder: string): Campaign {
  if (!isCampaignOutput(folder)) throw new LabError('input', `${folder}: not the --out folder of a campaign`);
  const path = join(folder, NAMES.definition);
  try {
    const definition = JSON.parse(Buffer.from(readUserFile(path, MAX_FILE_BYTES)).toString()) as Definition;
    const hashes = new Set([definition, ...definition.bases].flatMap(({ files }) => Object.values(files)));
    const files = [...hashes].filter((hash) => /^\w+$/.test(hash));
    return createCampaign(
      definition,
      files.map((hash) => readUserFile(join(folder, FILES_FOLDER, hash), MAX_FILE_BYTES)),
    );
  } catch (error) {
    throw new LabError('input', `${path}: damaged, or of another version: ${messageOf(error)}`);
  }
}

/** Undefined if the file is missing or damaged. */
function readJson<Content>(
  folder: string,
  name: keyof typeof NAMES,
): (Content & { formatVersion: number }) | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, NAMES[name]), 'utf8')) ?? undefined;
  } catch {
    return undefined;
  }
}

export function storedShard(folder: string): Shard {
  const path = join(folder, NAMES.shard);
  if (!existsSync(path)) return WHOLE;
  const { formatVersion, index = 0, count = 0 } = readJson<Shard>(folder, 'shard') ?? {};
  if (formatVersion !== SHARD_FORMAT_VERSION || ![index, count].every(Number.isInteger) || index < 1 || index > count)
    throw new LabError('input', `${path}: damaged, or of another version`);
  return { index, count };
}

/** Version 0.1.0 kept none. */
export function storedProvenance(folder: string): Provenance | undefined {
  const stored = readJson<Provenance>(folder, 'provenance');
  return stored?.formatVersion === PROVENANCE_FORMAT_VERSION && stored.capabilities ? stored : undefined;
}

/** Undefined unless the campaign is finished. */
export function storedSummary(folder: string): CampaignSummary | undefined {
  const summary = readJson<CampaignSummary>(folder, 'summary');
  return Array.isArray(summary?.buckets) ? summary : undefined;
}

export async function* storedRecords(folder: string): AsyncGenerator<CaseRecord> {
  for await (const { record } of readRecords(join(folder, NAMES.records), storedShard(folder))) yield record;
}

function isRunning(owner: string): boolean {
  const [pid, host] = owner.split(' ');
  try {
    return host === hostname() && Number(pid) > 0 && Number(pid) !== process.pid && process.kill(Number(pid), 0);
  } catch {
    return false;
  }
}

/** Gives the HTML for a folder that has all of its records. */
export type PageMaker = (summary: CampaignSummary, folder: string) => Promise<string>;

export class OutputFolder {
  private hasProvenance = false;

  constructor(
    readonly path: string,
    private readonly campaign: Campaign,
    private readonly shard = WHOLE,
  ) {}

  /** Claims the folder and empties it, unless it holds results that nothing else has: a shard, or a stopped campaign. */
  claimForMerge(): void {
    const { path, campaign } = this;
    const isOtherStopped = this.isStopped && readStoredCampaign(path).fingerprint !== campaign.fingerprint;
    if (isOtherStopped || existsSync(this.pathOf('shard')))
      throw new LabError('input', `${path}: holds part of a campaign; choose another folder for --out`);
    this.claim(true);
  }

  /**
   * Claims the folder, and gives `take` each result of this campaign, if it was stopped here before. If those are of
   * another provenance, it drops them and says why.
   */
  async open(
    shouldRestart: boolean,
    identify: () => Promise<Provenance>,
    take: (result: CaseResult) => void,
  ): Promise<string | undefined> {
    const { path, campaign } = this;
    this.checkUnclaimed();
    const mayResume = this.isStopped && !shouldRestart;
    if (mayResume && readStoredCampaign(path).fingerprint !== campaign.fingerprint)
      throw new LabError('input', `${path}: holds part of another campaign; choose another folder, or add --restart`);
    const held = mayResume ? nameOfShard(storedShard(path)) : undefined;
    if (held !== undefined && held !== nameOfShard(this.shard))
      throw new LabError('input', `${path}: holds part of shard ${held}; choose another folder, or add --restart`);
    const obstacle = mayResume ? this.obstacleToReuse(await identify()) : undefined;
    const shouldResume = (this.hasProvenance = mayResume && obstacle === undefined);
    this.claim(!shouldResume);
    if (!shouldResume) return obstacle;

    const { size } = statSync(this.pathOf('records'));
    let keptBytes = 0;
    for await (const { record, endByte } of readRecords(this.pathOf('records'), this.shard)) {
      if (endByte > size || record.id >= campaign.cases) break;
      take(record);
      keptBytes = endByte;
    }
    this.writing(() => truncateSync(this.pathOf('records'), keptBytes));
    return undefined;
  }

  append(results: readonly CaseResult[], { build, capabilities }: Provenance): void {
    const stored = { formatVersion: PROVENANCE_FORMAT_VERSION, build, capabilities };
    if (!this.hasProvenance) writeUserFile(this.pathOf('provenance'), `${JSON.stringify(stored, null, 2)}\n`);
    this.hasProvenance = true;
    const lines = results.map((result) => `${JSON.stringify(recordOf(this.campaign.definition, result))}\n`);
    this.writing(() => appendFileSync(this.pathOf('records'), lines.join('')));
  }

  async finish(summary: CampaignSummary, replayOf: (id: number) => string, makePage?: PageMaker): Promise<void> {
    const write = (name: keyof typeof NAMES, lines: AsyncIterable<string>): Promise<void> =>
      pipeline(lines, createWriteStream(this.pathOf(name))).catch((error: unknown) => {
        throw fileError(this.pathOf(name), 'write', error);
      });
    await write('csv', csvLines(this.campaign.definition, storedRecords(this.path)));
    await write('junit', junitLines(summary, storedRecords(this.path), replayOf));
    if (makePage) writeUserFile(this.pathOf('page'), await makePage(summary, this.path));
    writeUserFile(this.pathOf('summaryDraft'), `${JSON.stringify(summary, null, 2)}\n`);
    this.writing(() => renameSync(this.pathOf('summaryDraft'), this.pathOf('summary')));
  }

  release(): void {
    rmSync(this.pathOf('lock'), { force: true });
  }

  private get isStopped(): boolean {
    return (
      isCampaignOutput(this.path) && !existsSync(this.pathOf('summary')) && statSync(this.pathOf('records')).size > 0
    );
  }

  private checkUnclaimed(): void {
    const owner = existsSync(this.pathOf('lock')) ? readFileSync(this.pathOf('lock'), 'utf8') : '';
    if (isRunning(owner))
      throw new LabError(
        'input',
        `${this.path}: process ${parseInt(owner)} is writing here; if not, remove ${NAMES.lock}`,
      );
  }

  private claim(shouldStart: boolean): void {
    this.checkUnclaimed();
    this.writing(() => {
      mkdirSync(this.path, { recursive: true });
      writeFileSync(this.pathOf('lock'), `${process.pid} ${hostname()}`);
      if (shouldStart) this.start();
    });
  }

  private obstacleToReuse(now: Provenance): string | undefined {
    const stored = storedProvenance(this.path);
    if (!stored) return 'it does not say which build of hdmi-lab made them';
    const changed = findDifference(now, stored) ?? findDifference(stored, now);
    return changed && `${changed} has changed`;
  }

  /** Removes only what an earlier campaign wrote. */
  private start(): void {
    const { path, campaign } = this;
    for (const file of this.earlierFailures()) rmSync(join(path, file), { force: true });
    for (const name of ['records', 'provenance', 'shard', 'summary', 'summaryDraft', 'csv', 'junit', 'page'] as const)
      rmSync(this.pathOf(name), { force: true });
    for (const [hash, content] of campaign.contents) writeUserFile(join(path, FILES_FOLDER, hash), content);
    writeFileSync(this.pathOf('definition'), `${JSON.stringify(campaign.definition, null, 2)}\n`);
    const shard = { formatVersion: SHARD_FORMAT_VERSION, ...this.shard };
    if (shard.count > 1) writeFileSync(this.pathOf('shard'), `${JSON.stringify(shard)}\n`);
    writeFileSync(this.pathOf('records'), '');
  }

  private earlierFailures(): string[] {
    const buckets = storedSummary(this.path)?.buckets ?? [];
    return buckets.flatMap(({ shrunk }) => shrunk?.file?.match(/^failures\/[\w-]+\.yaml$/) ?? []);
  }

  private pathOf(name: keyof typeof NAMES): string {
    return join(this.path, NAMES[name]);
  }

  private writing(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw fileError(this.path, 'write', error);
    }
  }
}
