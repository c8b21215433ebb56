import { createFileRegistry, fromBinary, toBinary, type Registry } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema, type FileDescriptorSet } from '@bufbuild/protobuf/wkt';
import { DESCRIPTOR_SET_BASE64 } from './generated/descriptors';

const readSet = (): FileDescriptorSet =>
  fromBinary(FileDescriptorSetSchema, Buffer.from(DESCRIPTOR_SET_BASE64, 'base64'));

let registry: Registry | undefined;

export function typeRegistry(): Registry {
  return (registry ??= createFileRegistry(readSet()));
}

/** Each .proto file, each that they import, and that of the standard health service, as gRPC's reflection serves them. */
export function fileDescriptors(): Uint8Array[] {
  return readSet().file.map((file) => toBinary(FileDescriptorProtoSchema, file));
}
