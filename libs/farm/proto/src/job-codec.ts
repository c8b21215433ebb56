import { LabError, messageOf } from '@hdmi-lab/errors';
import type { Job } from '@hdmi-lab/dataflow';
import { Job as JobMessage } from './generated/hdmilab/v1/job';

const JOB_FORMAT_VERSION = 1;
/** Every replica in a run holds its job. This is room for a 4K picture of noise and minutes of sound. */
export const MAX_JOB_BYTES = 64 << 20;
/** Far above any scenario that a person or script writes, and quick to parse. */
const MAX_SCENARIO_CHARACTERS = 4 << 20;

export function jobToMessage(job: Job): JobMessage {
  // A new field of Job does not compile until it is named here.
  const { scenario, files, batchCharacters, artifacts, ...unsent } = job;
  unsent satisfies Record<string, never>;
  return {
    formatVersion: JOB_FORMAT_VERSION,
    scenarioJson: JSON.stringify(scenario ?? {}),
    scenario: undefined,
    files: [...files].map(([name, content]) => ({ name, content })).sort((a, b) => (a.name < b.name ? -1 : 1)),
    batchCharacters: batchCharacters ?? 0,
    artifacts: artifacts ?? false,
  };
}

export function jobFromMessage(message: JobMessage): Job {
  const { formatVersion, scenarioJson, files, batchCharacters, artifacts } = message;
  if (formatVersion > JOB_FORMAT_VERSION) {
    throw new LabError('input', `the job has format version ${formatVersion}; this lab reads ${JOB_FORMAT_VERSION}`);
  }
  return {
    scenario: parseScenario(scenarioJson),
    files: new Map(files.map(({ name, content }) => [name, content])),
    batchCharacters: batchCharacters || undefined,
    artifacts,
  };
}

/** The stored form of a job. Equal jobs give equal bytes. */
export function encodeJob(job: Job): Uint8Array {
  return JobMessage.encode(jobToMessage(job)).finish();
}

export function decodeJob(bytes: Uint8Array): Job {
  return jobFromMessage(JobMessage.decode(bytes));
}

/** Refuses a job that is too large to submit to a lab. */
export function checkJobSize(message: JobMessage): JobMessage {
  const { scenarioJson, files } = message;
  if (scenarioJson.length > MAX_SCENARIO_CHARACTERS) {
    const sizes = `${scenarioJson.length} characters of JSON; a lab takes at most ${MAX_SCENARIO_CHARACTERS}`;
    throw new LabError('input', `the scenario is ${sizes}`);
  }
  const bytes = files.reduce((sum, { name, content }) => sum + name.length + content.length, scenarioJson.length);
  if (bytes > MAX_JOB_BYTES) {
    throw new LabError('input', `the scenario and its files are ${bytes} bytes; a lab takes at most ${MAX_JOB_BYTES}`);
  }
  return message;
}

function parseScenario(json: string): unknown {
  try {
    const scenario: unknown = JSON.parse(json);
    // What is nested too deeply to be written out again cannot be stored.
    JSON.stringify(scenario);
    return scenario;
  } catch (error) {
    throw new LabError('input', `the scenario is not JSON: ${messageOf(error)}`);
  }
}
