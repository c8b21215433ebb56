import { LabError } from '@hdmi-lab/errors';
import { Form, fromTyped, type JobMessage } from '@hdmi-lab/proto';

/** The typed form is seldom larger than the JSON, and never twice as large. */
const MAX_JSON_BYTES_FOR_BOTH = (4 << 20) / 3;

/** Results that are stored as JSON, in the forms that a request asks for. */
export function inForms<Parsed, Typed>(
  form: Form,
  json: string,
  convert: (parsed: Parsed) => Typed,
): { json: string; typed?: Typed } {
  const wantsTyped = form === Form.TYPED || (form !== Form.JSON && Buffer.byteLength(json) <= MAX_JSON_BYTES_FOR_BOTH);
  return {
    json: form === Form.TYPED ? '' : json,
    typed: wantsTyped && json !== '' ? convert(JSON.parse(json)) : undefined,
  };
}

/** A job is checked and stored with its scenario as JSON, however it came. */
export function withScenarioAsJson({ scenario, ...job }: JobMessage): JobMessage {
  if (scenario && job.scenarioJson !== '')
    throw new LabError('input', 'a job has either scenario or scenario_json, not both');
  return {
    ...job,
    scenario: undefined,
    ...(scenario && { scenarioJson: JSON.stringify(fromTyped('Scenario', scenario)) }),
  };
}
