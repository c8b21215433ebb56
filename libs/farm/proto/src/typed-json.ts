// Between JSON and the typed messages, by their descriptors. What has no field that fits goes to `extra_keys`, so a
// key that is newer than the .proto files is never lost. Null is the absence of a field.
import { ScalarType, type DescField, type DescMessage } from '@bufbuild/protobuf';
import { LabError } from '@hdmi-lab/errors';
import type { CampaignSummary, CaseResult } from './generated/hdmilab/v1/campaign_results';
import { typeRegistry } from './descriptors';
import type { Report } from './generated/hdmilab/v1/report';
import type { Scenario } from './generated/hdmilab/v1/scenario';

interface TypedMessages {
  Scenario: Scenario;
  Report: Report;
  CaseResult: CaseResult;
  CampaignSummary: CampaignSummary;
}
type Fields = Record<string, unknown>;

const EXTRA = 'extraKeys';
const KIND_SUFFIX = /_as_(text|number|list|fields|map|flag|any)$/;

const fieldsByKey = new Map<DescMessage, Map<string, DescField[]>>();

function describe(name: keyof TypedMessages): DescMessage {
  return typeRegistry().getMessage(`hdmilab.v1.${name}`) as DescMessage;
}

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const takesAnything = ({ message }: DescField): boolean => message?.typeName === 'google.protobuf.Value';
const mapValues = (object: Fields, change: (value: unknown) => unknown): Fields =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

function keysOf(message: DescMessage): Map<string, DescField[]> {
  let keys = fieldsByKey.get(message);
  if (keys) return keys;
  fieldsByKey.set(message, (keys = new Map()));
  for (const field of message.fields.filter(({ jsonName }) => jsonName !== EXTRA)) {
    const key = field.name.replace(KIND_SUFFIX, '').replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    keys.set(key, [...(keys.get(key) ?? []), field]);
  }
  return keys;
}

function fitsElement(field: DescField, value: unknown): boolean {
  if (field.message) return takesAnything(field) || isObject(value);
  if (field.scalar === ScalarType.STRING) return typeof value === 'string';
  if (field.scalar === ScalarType.BOOL) return typeof value === 'boolean';
  if (field.scalar === ScalarType.DOUBLE) return typeof value === 'number';
  return Number.isSafeInteger(value) && (field.scalar === ScalarType.INT64 || Math.abs(value as number) < 2 ** 31);
}

function fits(field: DescField, value: unknown): boolean {
  if (field.fieldKind === 'list') return Array.isArray(value) && value.every((item) => fitsElement(field, item));
  if (field.fieldKind === 'map')
    return isObject(value) && Object.values(value).every((item) => fitsElement(field, item));
  return fitsElement(field, value);
}

/** Applies `convert` to each message in a field's value. */
function within(field: DescField, value: unknown, convert: (message: DescMessage, fields: Fields) => Fields): unknown {
  const { message } = field;
  if (!message || takesAnything(field)) return value;
  const one = (item: unknown): Fields => convert(message, item as Fields);
  if (field.fieldKind === 'list') return (value as unknown[]).map(one);
  return field.fieldKind === 'map' ? mapValues(value as Fields, one) : one(value);
}

function fromJson(message: DescMessage, json: Fields): Fields {
  const [typed, extra]: [Fields, [string, unknown][]] = [{}, []];
  for (const [key, value] of Object.entries(json)) {
    if (value === null || value === undefined) continue;
    const field = keysOf(message)
      .get(key)
      ?.find((candidate) => fits(candidate, value));
    if (field) typed[field.jsonName] = within(field, value, fromJson);
    else extra.push([key, value]);
  }
  return extra.length > 0 ? { ...typed, [EXTRA]: Object.fromEntries(extra) } : typed;
}

function isSet({ fieldKind }: DescField, value: unknown): boolean {
  return (
    value !== undefined && ((fieldKind !== 'list' && fieldKind !== 'map') || Object.keys(value as object).length > 0)
  );
}

function intoJson(message: DescMessage, typed: Fields): Fields {
  const json: Fields = { ...(typed[EXTRA] as Fields) };
  for (const [key, fields] of keysOf(message)) {
    for (const field of fields.filter((candidate) => isSet(candidate, typed[candidate.jsonName]))) {
      if (Object.hasOwn(json, key)) throw new LabError('input', `${message.name} gives "${key}" more than once`);
      json[key] = within(field, typed[field.jsonName], intoJson);
    }
  }
  return json;
}

/** The result lacks its empty fields, which the message's `create` fills in. */
export function toTyped<Name extends keyof TypedMessages>(name: Name, json: object): TypedMessages[Name] {
  return fromJson(describe(name), json as Fields) as unknown as TypedMessages[Name];
}

export function fromTyped<Name extends keyof TypedMessages>(name: Name, typed: TypedMessages[Name]): unknown {
  return intoJson(describe(name), typed as unknown as Fields);
}
