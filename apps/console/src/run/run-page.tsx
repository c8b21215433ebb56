import type { RunView } from '@hdmi-lab/report';
import { describeOutcome } from '@hdmi-lab/wording';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { grouped } from '../ui/format';
import { Choice, Notes, Verdict } from '../ui/parts';
import { useTitle } from '../ui/shell';
import { Audio } from './audio';
import { Checklist } from './checklist';
import { Expectations, Faults, Findings } from './findings';
import { HotPlug } from './hot-plug';
import type { Occurrence } from './occurrences';
import { Packets } from './packets';
import { Pictures } from './pictures';
import { SlowPins } from './slow-pins';
import { Timeline } from './timeline';
import { Timing } from './timing';
import { Topology } from './topology';
import { Wire } from './wire';

const KEPT =
  'Symbols are kept around the first 50 places of each finding, as far as 2 MB goes, and rasters for up to twelve fields that hold those. Pictures are reduced, and the packet log has the first 40 of each type.';

function SinkViews({ view: { report, details }, index }: { view: RunView; index: number }): VNode {
  const sink = report.sinks[index];
  const detail = details.find((candidate) => candidate.sink === sink.name) ?? { sink: sink.name };
  const faults = report.faults.filter(({ effects }) => effects.some((effect) => effect.sink === sink.name));
  const [jump, setJump] = useState<Occurrence>();
  return (
    <>
      <Findings sink={sink} onShow={(finding) => setJump({ finding, index: 0 })} />
      {sink.checklist && <Checklist checklist={sink.checklist} />}
      {sink.expectations.length > 0 && <Expectations sink={sink} />}
      {report.faults.length > 0 && <Faults faults={report.faults} sink={sink.name} />}
      <Timeline sink={sink} faults={faults} report={report} />
      <Pictures sink={sink} pictures={detail.pictures ?? []} />
      <Wire sink={sink} detail={detail} faults={faults} jump={jump} onJump={setJump} />
      <Timing sink={sink} />
      <Audio sink={sink} sound={detail.sound} />
      <Packets sink={sink} packets={detail.packets ?? []} />
    </>
  );
}

export function RunPage({ view }: { view: RunView }): VNode {
  const { report, leftOut } = view;
  const { verdict, name, reason, sinks, firstError, topology, sideband } = report;
  const [index, setIndex] = useState(
    Math.max(
      0,
      sinks.findIndex((sink) => sink.name === firstError?.sink),
    ),
  );
  useTitle(`${verdict}${name ? `: ${name}` : ''}`);
  const facts = {
    'What happened': describeOutcome(sinks[index]) || undefined,
    Characters: grouped(report.characters),
    Seed: report.seed,
    Digest: <code>{report.digest}</code>,
  };
  return (
    <>
      <Verdict verdict={verdict} name={name} reason={reason} facts={facts} />
      {topology && (
        <Topology
          report={report}
          selected={sinks[index].name}
          onSelect={(sink) => setIndex(sinks.findIndex(({ name }) => name === sink))}
        />
      )}
      {sideband && <HotPlug sideband={sideband} />}
      {sinks.length > 1 && (
        <div class="bar">
          <Choice
            label="Showing sink"
            options={sinks.map((sink) => `${sink.name} (${sink.verdict})`)}
            value={index}
            onChange={setIndex}
          />
        </div>
      )}
      <SinkViews key={index} view={view} index={index} />
      <SlowPins report={report} />
      <Notes notes={[...report.notes, ...leftOut, KEPT]} />
    </>
  );
}
