import type { RunStatus } from '@hdmi-lab/http';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Badge, Empty, Problem, toneOfVerdict } from '../ui/parts';
import { ask } from './client';

export const isActive = (state: string): boolean => state === 'queued' || state === 'running';
export const timeOf = (ms: number): string => new Date(ms).toLocaleString();

export function NoAnswer({ problem }: { problem?: string }): VNode {
  return problem ? <Problem>{problem}</Problem> : <Empty>Asking the controller…</Empty>;
}

export function Cancel({ path }: { path: string }): VNode {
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

export function State({ state, verdict, progress }: Pick<RunStatus, 'state' | 'verdict' | 'progress'>): VNode {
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
