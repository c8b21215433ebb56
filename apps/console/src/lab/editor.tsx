import type { RunStatus } from '@hdmi-lab/http';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Badge, Card, Choice, Problem } from '../ui/parts';
import { useTitle } from '../ui/shell';
import { ask } from './client';

const FILES = import.meta.glob<string>(['../../../../examples/*.yaml', '../../../../examples/field-reports/*.yaml'], {
  query: '?raw',
  import: 'default',
  eager: true,
});
const EXAMPLES = Object.entries(FILES)
  .map(([path, text]) => ({ name: path.replace(/.*examples\/|\.yaml$/g, ''), text }))
  .sort((a, b) => Number(a.name.includes('/')) - Number(b.name.includes('/')));
/** After the last key press. */
const CHECK_DELAY_MS = 300;

export function Editor(): VNode {
  const [example, setExample] = useState(EXAMPLES.findIndex(({ name }) => name === 'three-faults'));
  const [text, setText] = useState(EXAMPLES[example].text);
  const [problem, setProblem] = useState<string>();
  useTitle('New run');
  useEffect(() => {
    let isCurrent = true;
    const show = (words: string | undefined): void => void (isCurrent && setProblem(words));
    const timer = setTimeout(
      () =>
        ask<{ problem?: string }>('check', text).then(
          ({ problem }) => show(problem),
          (error: Error) => show(error.message),
        ),
      CHECK_DELAY_MS,
    );
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [text]);

  function choose(index: number): void {
    setExample(index);
    setText(EXAMPLES[index].text);
  }
  function start(): void {
    const label = EXAMPLES[example].name + (text === EXAMPLES[example].text ? '' : ', edited');
    ask<RunStatus>(`runs?${new URLSearchParams({ label })}`, text).then(
      ({ id }) => (location.hash = `run/${id}`),
      (error: Error) => setProblem(error.message),
    );
  }

  const [, badLine, reason = problem] = /^scenario:(\d+):\d+: (.*)/s.exec(problem ?? '') ?? [];
  const lines = text.split('\n');
  return (
    <Card title="New run" hint="a scenario here can name no files">
      <div class="bar">
        <Choice label="Example" options={EXAMPLES.map(({ name }) => name)} value={example} onChange={choose} />
      </div>
      <div class="editor">
        <div aria-hidden="true">
          {lines.map((_, index) => (
            <div key={index} class={index + 1 === Number(badLine) ? 'marked' : ''}>
              {index + 1 === Number(badLine) && '✕ '}
              {index + 1}
            </div>
          ))}
        </div>
        <textarea
          aria-label="Scenario"
          aria-invalid={problem !== undefined}
          rows={lines.length + 1}
          wrap="off"
          spellcheck={false}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
      </div>
      {problem && (
        <Problem>
          {badLine && `Line ${badLine}: `}
          {reason}
        </Problem>
      )}
      <div class="bar">
        <button class="primary" onClick={start}>
          Start the run
        </button>
        {!problem && <Badge tone="good">no errors</Badge>}
      </div>
    </Card>
  );
}
