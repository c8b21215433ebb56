import type { SinkReport } from '@hdmi-lab/verdict';
import type { VNode } from 'preact';
import { Badge, Card, Empty, Facts, Table } from '../ui/parts';

export function Timing({
  sink: { timing, announced, mode, video, tmdsClockHz, symbolErrors, scrambled, encrypted, stereo, scdc },
}: {
  sink: SinkReport;
}): VNode {
  const facts = {
    Link: `${mode.toUpperCase()}${video?.dualLink ? ', dual link' : ''}${scrambled ? ', scrambled' : ''}`,
    Format: video && (video.format === 'ycbcr422' ? video.format : `${video.format}, ${video.packingDepth}-bit`),
    'TMDS clock': tmdsClockHz ? `${Number((tmdsClockHz / 1e6).toFixed(3))} MHz` : 'unknown',
    '3D': stereo,
    HDCP: encrypted ? 'encrypted, so pixels and packets cannot be read' : undefined,
    'Symbol errors by lane': symbolErrors.join(', '),
    // A report of the first release has no SCDC.
    ...((scrambled || typeof scdc?.tmdsConfig === 'number') && {
      TMDS_Config: scdc.tmdsConfig,
      "SCDC's error counters": scdc.characterErrors.join(', '),
      'Errors that the channel made': scdc.channelErrors?.join(', '),
    }),
  };
  const rows = (Object.keys(timing ?? {}) as (keyof NonNullable<typeof timing>)[]).map((key) => {
    const [measured, expected] = [timing?.[key] ?? null, announced?.[key]];
    const sign = measured === null || measured === expected ? '' : <Badge tone="bad">differs</Badge>;
    return [<code>{key}</code>, String(measured ?? 'not seen'), ...(announced ? [String(expected), sign] : [])];
  });
  return (
    <Card title="Timing" half hint={announced ? undefined : 'no VIC was announced to compare with'}>
      <Facts facts={facts} />
      {timing ? (
        <Table
          head={['Value', 'Measured', ...(announced ? [`VIC ${announced.vic}, ${announced.name}`, ''] : [])]}
          rows={rows}
        />
      ) : (
        <Empty>No whole line arrived to measure.</Empty>
      )}
    </Card>
  );
}
