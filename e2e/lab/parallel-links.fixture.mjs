export function parallelLinks(count, { frames, mode }) {
  const links = Array.from({ length: count }, (_, index) => ({ from: `source${index}`, to: `sink${index}` }));
  const nodes = links.flatMap(({ from, to }) => [
    [from, { type: 'source' }],
    [to, { type: 'sink' }],
  ]);
  return { frames, video: { mode }, nodes: Object.fromEntries(nodes), links };
}
