import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { LabError } from '@hdmi-lab/errors';
import { fileError } from '@hdmi-lab/scenario';
import type { CaseResult } from '../case-result';
import { caseAt, SCENARIO_KEY, type Case } from '../cases';
import type { Definition } from '../definition';
import { idInShard, type Shard } from '../shard';

export const RECORD_FORMAT_VERSION = 1;

/** A line of cases.jsonl. */
export interface CaseRecord extends CaseResult, Omit<Case, 'base'> {
  readonly formatVersion: typeof RECORD_FORMAT_VERSION;
}

export function recordOf(definition: Definition, result: CaseResult): CaseRecord {
  const { base, values, ...identity } = caseAt(definition, result.id);
  const named = { ...(base.name !== undefined && { [SCENARIO_KEY]: base.name }), ...values };
  return { formatVersion: RECORD_FORMAT_VERSION, ...identity, values: named, ...result };
}

export function nameOf({ point, repeat }: Pick<Case, 'point' | 'repeat'>): string {
  return repeat === 0 && point !== '' ? point : `${point} #${repeat}`.trim();
}

function parseRecord(line: string, id: number): CaseRecord | undefined {
  try {
    const record = JSON.parse(line) as CaseRecord;
    const isWhole = [record.faults, record.states, record.rules, record.unfired].every(Array.isArray);
    return isWhole && record.id === id && record.formatVersion === RECORD_FORMAT_VERSION ? record : undefined;
  } catch {
    return undefined;
  }
}

/** Each record, with the size of the file up to its end. A last line that was cut short is no record. */
export async function* readRecords(
  path: string,
  shard: Shard,
): AsyncGenerator<{ record: CaseRecord; endByte: number }> {
  const input = createReadStream(path);
  let [position, endByte, isCut] = [0, 0, false];
  try {
    for await (const line of createInterface({ input })) {
      const id = idInShard(shard, position);
      if (isCut)
        throw new LabError(
          'input',
          `${path}:${position + 1}: this is not case ${id} in format ${RECORD_FORMAT_VERSION}`,
        );
      const record = parseRecord(line, id);
      isCut = !record;
      if (!record) continue;
      position++;
      yield { record, endByte: (endByte += Buffer.byteLength(line) + 1) };
    }
  } catch (error) {
    throw fileError(path, 'read', error);
  } finally {
    input.destroy();
  }
}
