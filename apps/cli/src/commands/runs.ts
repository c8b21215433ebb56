import { LabError } from '@hdmi-lab/errors';
import { fetchResult, type LabConnection } from '@hdmi-lab/grpc';
import { Form, LabServiceDefinition, Run, RunState, stateName } from '@hdmi-lab/proto';
import { printResult } from '../output';
import { createReportOutput } from '../report-output';
import { formatTable } from '../table';
import { withLab } from './lab-access';
import type { LabFlags } from './lab-options';

interface RunsFlags extends LabFlags {
  readonly limit?: number;
  readonly out?: string;
}

const DEFAULT_LIMIT = 20;

export function runs(id: string | undefined, flags: RunsFlags): Promise<void> {
  if (id === undefined && flags.out !== undefined) throw new LabError('input', '--out needs the id of a run');
  if (id !== undefined && flags.limit !== undefined)
    throw new LabError('input', '--limit is for the list, not one run');
  return withLab(flags, (connection) => (id === undefined ? list(connection, flags) : show(connection, id, flags)));
}

export async function cancel(id: string, flags: LabFlags): Promise<void> {
  const response = await withLab(flags, (connection) => connection.client(LabServiceDefinition).cancelRun({ id }));
  const run = Run.create(response.run);
  printResult(jsonOf(run), flags, ({ state }) =>
    run.state === RunState.CANCELED ? `Run ${id} is canceled.` : `Run ${id} had already ended: it is ${state}.`,
  );
}

async function list(connection: LabConnection, { limit = DEFAULT_LIMIT, json }: RunsFlags): Promise<void> {
  const found: Run[] = [];
  let pageToken = '';
  do {
    const page = await connection.client(LabServiceDefinition).listRuns({ pageSize: limit - found.length, pageToken });
    found.push(...page.runs);
    pageToken = page.nextPageToken;
  } while (pageToken !== '' && found.length < limit);
  const more = pageToken !== '';
  printResult({ runs: found.map(jsonOf), more }, { json }, () =>
    found.length === 0 ? 'The lab has no runs.' : tableOf(found) + (more ? '\nThere are more; see --limit.' : ''),
  );
}

async function show(connection: LabConnection, id: string, { out, json }: RunsFlags): Promise<void> {
  const { reportJson, artifacts, ...response } = await connection
    .client(LabServiceDefinition)
    .getRun({ id, form: Form.JSON });
  const run = Run.create(response.run);
  const { onArtifact, save } = createReportOutput({ out });
  if (onArtifact) save(await fetchResult(connection, id, { onArtifact }));
  const report: unknown = reportJson === '' ? null : JSON.parse(reportJson);
  printResult({ ...jsonOf(run), report, artifacts }, { json }, () =>
    [
      `${tableOf([run])}\n`,
      formatTable(run.events.map(({ timeMs, type, message }) => [timeOf(timeMs), type, message])),
      run.error && `Error: ${run.error}`,
      run.digest && `Digest: ${run.digest}`,
      run.digest && `Artifacts: ${artifacts.length}${out === undefined ? '' : `, saved with the report in ${out}`}`,
    ]
      .filter(Boolean)
      .join('\n'),
  );
}

function jsonOf(run: Run): Omit<Run, 'state'> & { state: string } {
  return { ...run, state: stateName(run.state) };
}

function tableOf(all: readonly Run[]): string {
  const rows = all.map(({ id, submittedMs, state, progress, verdict, label }) => {
    const detail = state === RunState.RUNNING ? ` ${Math.floor(progress * 100)}%` : '';
    return [id, timeOf(submittedMs), stateName(state) + detail, verdict || '-', label];
  });
  return formatTable([['RUN', 'SUBMITTED', 'STATE', 'VERDICT', 'LABEL'], ...rows]);
}

export function timeOf(timeMs: number): string {
  return new Date(timeMs).toISOString().replace(/\.\d+Z$/, 'Z');
}
