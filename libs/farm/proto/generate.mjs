// Writes src/generated: TypeScript for proto/, and the descriptors that gRPC reflection serves.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const buf = (...args) =>
  execFileSync(process.execPath, ['node_modules/@bufbuild/buf/bin/buf', ...args], { stdio: ['ignore', 'pipe', 2] });

buf('generate', '--template', 'libs/farm/proto/buf.gen.yaml');
// Encoded sets concatenate.
const descriptors = Buffer.concat(
  ['proto', 'node_modules/grpc-health-check/proto'].map((folder) =>
    buf('build', folder, '--as-file-descriptor-set', '--exclude-source-info', '-o', '-'),
  ),
);
writeFileSync(
  'libs/farm/proto/src/generated/descriptors.ts',
  `export const DESCRIPTOR_SET_BASE64: string = '${descriptors.toString('base64')}';\n`,
);
