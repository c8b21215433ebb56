import type { LabErrorCode } from '@hdmi-lab/errors';
import type { Job, NodeResults } from '@hdmi-lab/dataflow';

/** What a thread is started with. */
export interface ShareOrder {
  readonly job: Job;
  readonly threads: number;
  readonly index: number;
  readonly rings: readonly SharedArrayBuffer[];
}

/** What it sends back: any artifacts, and then its results or an error. */
export type ShareNews =
  | { readonly artifact: string; readonly bytes: Uint8Array }
  | { readonly results: NodeResults }
  | { readonly code: LabErrorCode; readonly message: string };
