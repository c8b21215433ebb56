import type { LabState, RunAnswer, RunStatus } from '@hdmi-lab/http';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { grouped } from '../ui/format';
import { Badge, Card, Empty, Problem, Table, toneOfVerdict } from '../ui/parts';
import { useTitle } from '../ui/shell';
import { ViewPage } from '../view-page';
import { ask, useLive } from './client';

const isActive = (state: string): boolean => state === 'queued' || state === 'running';
const timeOf = (ms: number): string => new Date(ms).toLocaleString();

function Cancel({ path }: { path: string }): VNode {
  const [problem, setProblem] = useState<string>();
  return (
    <>
      <button onClick={() => ask(`${path}/cancel`, '').catch((error: Error) => setProblem(error.message))}>
        Cancel
      </button>
      {problem && <Problem>{problem}</Problem>}
    </>
  );
}

function State({ state, verdict, progress }: Pick<RunStatus, 'state' | 'verdict' | 'progress'>): VNode {
  if (state === 'running')
    return (
      <>
        <progress value={progress} aria-label="Progress" /> {Math.floor(100 * progress)}%
      </>
    );
  if (verdict) return <Badge tone={toneOfVerdict(verdict)}>{verdict}</Badge>;
  return (
    <Badge tone={state === 'failed' || state === 'rejected' ? 'warn' : 'idle'}>
      {state === 'failed' ? 'the lab failed' : state}
    </Badge>
  );
}

function Services({ services }: Pick<LabState, 'services'>): VNode {
  const rows = services
    .toSorted((a, b) => a.service.localeCompare(b.service) || a.instanceId.localeCompare(b.instanceId))
    .map(({ service, hostname, pid, nodes, draining, memoryBytes, characters }) => [
      <strong>{service}</strong>,
      <Badge tone={draining ? 'warn' : nodes > 0 ? 'good' : 'idle'}>
        {draining ? 'draining' : nodes > 0 ? 'working' : 'idle'}
      </Badge>,
      nodes,
      `${Math.round(memoryBytes / 2 ** 20)} MB`,
      grouped(characters),
      `${hostname}, pid ${pid}`,
    ]);
  return (
    <Card title="Services and workers">
      <Table head={['Service', 'State', 'Load', 'Memory', 'Characters done', 'Host']} rows={rows} />
    </Card>
  );
}

export function Overview(): VNode {
  const { answer, problem } = useLive<LabState>('state');
  useTitle('Lab');
  if (!answer) return problem ? <Problem>{problem}</Problem> : <Empty>Asking the controller…</Empty>;
  const runs = answer.runs.map((run) => [
    <a href={`#run/${run.id}`}>{run.label || run.id}</a>,
    <State {...run} />,
    timeOf(run.submittedMs),
    isActive(run.state) && <Cancel path={`runs/${run.id}`} />,
  ]);
  const campaigns = answer.campaigns.map(({ id, name, state, cases, doneCases, failedCases, submittedMs }) => [
    name || id,
    <State
      state={state}
      progress={doneCases / cases}
      verdict={state !== 'completed' ? '' : failedCases > 0 ? 'fail' : 'pass'}
    />,
    `${grouped(doneCases)} of ${grouped(cases)}`,
    grouped(failedCases),
    timeOf(submittedMs),
    isActive(state) && <Cancel path={`campaigns/${id}`} />,
  ]);
  return (
    <>
      {(problem || !answer.brokerConnected) && (
        <Problem>{problem ?? 'The controller has no connection to the broker.'}</Problem>
      )}
      <Card title="Runs">
        {runs.length > 0 ? (
          <Table page={10} head={['Run', 'State', 'Submitted', '']} rows={runs} />
        ) : (
          <Empty>
            No runs yet. <a href="#new">Start one from an example</a>.
          </Empty>
        )}
      </Card>
      <Card title="Campaigns">
        {campaigns.length > 0 ? (
          <Table page={10} head={['Campaign', 'State', 'Done', 'Failed', 'Submitted', '']} rows={campaigns} />
        ) : (
          <Empty>
            No campaigns yet. Submit one with <code>hdmi-lab campaign FILE --lab HOST:PORT</code>.
          </Empty>
        )}
      </Card>
      <Services services={answer.services} />
    </>
  );
}

export function LiveRun({ id }: { id: string }): VNode {
  const { answer, problem } = useLive<RunAnswer>(`runs/${encodeURIComponent(id)}`, ({ run }) => !isActive(run.state));
  if (answer?.view) return <ViewPage view={answer.view} />;
  if (!answer) return problem ? <Problem>{problem}</Problem> : <Empty>Asking the controller…</Empty>;
  const { run } = answer;
  return (
    <Card title={run.label || run.id}>
      <div class="bar">
        <State {...run} />
        {isActive(run.state) && <Cancel path={`runs/${run.id}`} />}
      </div>
      {(problem ?? run.error) && <Problem>{problem ?? run.error}</Problem>}
      <Table
        head={['Time', 'Event', 'Detail']}
        rows={run.events.map(({ timeMs, type, message }) => [timeOf(timeMs), type, message])}
      />
    </Card>
  );
}
