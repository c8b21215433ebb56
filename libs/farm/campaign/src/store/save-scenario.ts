import { basename, dirname, isAbsolute, join, normalize } from 'node:path';
import type { Job } from '@hdmi-lab/dataflow';
import { rebaseBinding } from '@hdmi-lab/design';
import { writeUserFile } from '@hdmi-lab/scenario';
import { namesDesign } from '@hdmi-lab/verify';
import { Document, isCollection, visit } from 'yaml';
import { sha256 } from '../definition';

/** A design's files find each other by their paths, so they keep those, under a folder of their own. */
function withDesignSaved(folder: string, { scenario, files }: Job): unknown {
  if (!namesDesign(scenario)) return scenario;
  const names = [...files.keys()].filter((name) => !isAbsolute(name)).map((name) => [name, normalize(name)]);
  const depth = Math.max(0, ...names.map(([, path]) => path.split('/').lastIndexOf('..') + 1));
  // The scenarios of a suite are saved side by side, and their designs may differ in files of the same name.
  const hash = sha256(JSON.stringify([...files].map(([name, content]) => [name, sha256(content)]))).slice(0, 8);
  const root = join('design', hash, ...Array<string>(depth).fill('down'));
  for (const [name, path] of names) writeUserFile(join(folder, root, path), files.get(name) as Uint8Array);
  return { ...scenario, design: rebaseBinding(scenario.design, root) };
}

/** Writes a scenario that `hdmi-lab run` or `verify` takes wherever its folder is moved, with the files that it names. */
export function saveScenario(path: string, job: Job, comment: string): void {
  const { files } = job;
  const document = new Document(withDesignSaved(dirname(path), job), { aliasDuplicateObjects: false });
  document.commentBefore = ` ${comment.replace(/\p{Cc}/gu, ' ')}`;
  visit(document, {
    Pair: (_, { key }) => (String(key) === 'design' ? visit.SKIP : undefined),
    Scalar(key, node) {
      const content = key !== 'key' && typeof node.value === 'string' && files.get(node.value);
      if (!content) return;
      node.value = `files/${sha256(content).slice(0, 8)}-${basename(String(node.value)).replace(/[^\w.-]+/g, '_')}`;
      writeUserFile(join(dirname(path), String(node.value)), content);
    },
    // One fault a line, as people write them.
    Seq(_, node) {
      for (const item of node.items) if (isCollection(item)) item.flow = true;
    },
  });
  writeUserFile(path, document.toString({ lineWidth: 120 }));
}
