import type { CampaignAnswer, RunAnswer } from '@hdmi-lab/http';
import type { VNode } from 'preact';
import { CampaignPage } from '../campaign/campaign-page';
import { grouped } from '../ui/format';
import { Card, Problem, Table } from '../ui/parts';
import { ViewPage } from '../view-page';
import { useLive } from './client';
import { Cancel, isActive, NoAnswer, State, timeOf } from './state';

export function LiveRun({ id }: { id: string }): VNode {
  const { answer, problem } = useLive<RunAnswer>(`runs/${encodeURIComponent(id)}`, ({ run }) => !isActive(run.state));
  if (answer?.view) return <ViewPage view={answer.view} />;
  if (!answer) return <NoAnswer problem={problem} />;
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

export function LiveCampaign({ id }: { id: string }): VNode {
  const path = `campaigns/${encodeURIComponent(id)}`;
  const { answer, problem } = useLive<CampaignAnswer>(
    path,
    ({ campaign, summary }) => !isActive(campaign.state) && (summary?.cases ?? Infinity) >= campaign.doneCases,
  );
  if (!answer) return <NoAnswer problem={problem} />;
  const { summary } = answer;
  const { name, state, cases, doneCases, firstCase, error } = answer.campaign;
  const shownCases = summary?.cases ?? 0;
  return (
    <>
      {shownCases < cases && (
        <Card title={name || id}>
          <div class="bar">
            <State state={state} progress={doneCases / cases} verdict="" />
            {isActive(state) && <Cancel path={path} />}
          </div>
          {(problem ?? error) && <Problem>{problem ?? error}</Problem>}
          <p class="muted">
            {firstCase > 0
              ? `It was resumed at case ${grouped(firstCase)}, so only its client has all the results.`
              : `Not the final result: ${grouped(shownCases)} of ${grouped(cases)} cases are counted so far.`}
          </p>
        </Card>
      )}
      {summary && <CampaignPage summary={summary} />}
    </>
  );
}
