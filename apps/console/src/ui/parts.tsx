import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { grouped } from './format';

export type Tone = 'good' | 'bad' | 'warn' | 'idle';
/** So that color is never the only sign. */
export const SIGNS: Readonly<Record<Tone, string>> = { good: '✓', bad: '✕', warn: '▲', idle: '•' };

export const toneOfVerdict = (verdict: string): Tone => (verdict === 'pass' ? 'good' : 'bad');

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <span class={`badge ${tone}`}>
      <span aria-hidden="true">{SIGNS[tone]}</span> {children}
    </span>
  );
}

export function Card({
  title,
  hint,
  half,
  children,
}: {
  title: string;
  hint?: string;
  half?: boolean;
  children: ComponentChildren;
}): VNode {
  return (
    <section class={half ? 'card half' : 'card'} aria-label={title}>
      <h2>
        {title}
        {hint && <small>{hint}</small>}
      </h2>
      {children}
    </section>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

export function Problem({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="problem" role="alert">
      <span aria-hidden="true">{SIGNS.bad}</span> {children}
    </p>
  );
}

export function Facts({ facts }: { facts: Readonly<Record<string, ComponentChildren>> }): VNode {
  const known = Object.entries(facts).filter(([, value]) => value !== undefined && value !== null);
  return (
    <dl class="facts">
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Verdict({
  verdict,
  name,
  reason,
  facts,
}: {
  verdict: string;
  name?: string;
  reason: string;
  facts: Readonly<Record<string, ComponentChildren>>;
}): VNode {
  const tone = toneOfVerdict(verdict);
  return (
    <section class={`card verdict ${tone}`} aria-label="Verdict">
      <h1>
        <span aria-hidden="true">{SIGNS[tone]}</span> {verdict === 'pass' ? 'Pass' : 'Fail'}
        {name && <small>{name}</small>}
      </h1>
      <p>{reason[0].toUpperCase() + reason.slice(1)}.</p>
      <Facts facts={facts} />
    </section>
  );
}

interface TableProps {
  readonly head: readonly string[];
  readonly rows: readonly (readonly ComponentChildren[])[];
  /** How many rows to show at first, and to add at each asking. */
  readonly page?: number;
  readonly selected?: number;
}

export function Table({ head, rows, page = 25, selected }: TableProps): VNode {
  const [pages, setPages] = useState(1);
  const hidden = rows.length - page * pages;
  return (
    <>
      <div class="scroll" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {head.map((name, column) => (
                <th key={column} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, page * pages).map((cells, row) => (
              <tr key={row} aria-current={row === selected || undefined}>
                {cells.map((cell, column) => (
                  <td key={column}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {hidden > 0 && (
        <button class="more" onClick={() => setPages(2 * pages)}>
          Show more ({grouped(hidden)} left)
        </button>
      )}
    </>
  );
}

export function Choice({
  label,
  options,
  value,
  onChange,
}: {
  label: string;
  options: readonly string[];
  value: number;
  onChange(index: number): void;
}): VNode {
  return (
    <label class="choice">
      {label}
      <select value={value} onChange={(event) => onChange(Number(event.currentTarget.value))}>
        {options.map((option, index) => (
          <option key={index} value={index}>
            {option}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Notes({ notes }: { notes: readonly string[] }): VNode {
  return (
    <Card title="Notes">
      <ul>
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </Card>
  );
}
