// The design's part of a report, for a terminal.
import type { WrittenBinding } from '@hdmi-lab/design';
import type { DesignReport } from './report';

const row = (label: string, text: string): string => `  ${label.padEnd(9)}${text}`;

function inWords(section: unknown): string {
  if (Array.isArray(section)) return section.join(' ') || 'none';
  if (typeof section !== 'object') return section === false ? 'none' : String(section);
  const pairs = Object.entries(section ?? {}).map(
    ([key, value]) =>
      `${key} = ${typeof value === 'object' && !Array.isArray(value) ? `(${inWords(value)})` : inWords(value)}`,
  );
  return pairs.join(', ');
}

export function bindingRows(binding: WrittenBinding): string[] {
  return Object.entries(binding).flatMap(([key, section]) => (key === 'role' ? [] : row(key, inWords(section))));
}

export function deviceRows({ device }: DesignReport): string[] {
  const { top, role, simulator, hash, binding, standIns, changes, found } = device;
  return [
    `${top}: a ${role}, run by ${simulator}; build ${hash.slice(0, 12)}`,
    ...bindingRows(binding),
    ...(standIns.length > 0 ? [row('models', standIns.join(', '))] : []),
    ...changes.map((change) => row('changed', change)),
    ...found.map((sentence) => row('found', sentence)),
  ];
}
