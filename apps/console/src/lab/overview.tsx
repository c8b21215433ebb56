import type { LabState } from '@hdmi-lab/http';
import type { VNode } from 'preact';
import { grouped } from '../ui/format';
import { Badge, Card, Empty, Problem, Table } from '../ui/parts';
import { useTitle } from '../ui/shell';
import { useLive } from './client';
import { Cancel, isActive, NoAnswer, State, timeOf } from './state';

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
  if (!answer) return <NoAnswer problem={problem} />;
  const runs = answer.runs.map((run) => [
    <a href={`#run/${run.id}`}>{run.label || run.id}</a>,
    <State {...run} />,
    timeOf(run.submittedMs),
    isActive(run.state) && <Cancel path={`runs/${run.id}`} />,
  ]);
  const campaigns = answer.campaigns.map(({ id, name, state, cases, doneCases, failedCases, submittedMs }) => [
    <a href={`#campaign/${id}`}>{name || id}</a>,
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
