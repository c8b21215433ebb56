import type { ServiceName } from './stage';

/** The plan node that does a service's part of a topology's node. */
export function stageId(service: ServiceName, node: string): string {
  return `${service}:${node}`;
}

export function linkId(link: string): string {
  return `link:${link}`;
}

export function frameBufferId(node: string): string {
  return `frame-buffer:${node}`;
}

const SENT_PORT = 'sent:';

/** The input on which a stage hears what a source sent. */
export const sentPort = (source: string): string => SENT_PORT + source;
export const sourceOfSentPort = (port: string): string => port.slice(SENT_PORT.length);
