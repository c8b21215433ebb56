import { connectToLab, type LabConnection, type LabOptions } from '@hdmi-lab/grpc';
import { readUserFile } from '@hdmi-lab/scenario';
import type { LabAccessFlags, LabFlags } from './lab-options';

/** Several times a system's whole bundle of authorities. */
const MAX_CERTIFICATE_BYTES = 4 << 20;

export function labOptionsOf({ token, tls, tlsCa }: LabAccessFlags): LabOptions {
  return { token, tls, tlsCa: tlsCa === undefined ? undefined : readUserFile(tlsCa, MAX_CERTIFICATE_BYTES) };
}

export async function withLab<T>(flags: LabFlags, use: (connection: LabConnection) => Promise<T>): Promise<T> {
  const connection = connectToLab(flags.lab, labOptionsOf(flags));
  try {
    return await use(connection);
  } finally {
    connection.close();
  }
}
