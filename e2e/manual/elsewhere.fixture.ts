// The manual's commands that manual.slow.spec.ts does not run, each with the file that runs it instead.

/** Each row has a page, its commands, a file that runs them, and the text by which that file does. */
export const ELSEWHERE = [
  // These specs read the page, and run it as it is written.
  ['docs/grpcurl.md', /^grpcurl /, 'e2e/lab/api.slow.spec.ts', "readFileSync('docs/grpcurl.md'"],
  ['docs/lab.md', /^hdmi-lab /, 'e2e/lab/api.slow.spec.ts', "['docs/lab.md', 'docs/api.md']"],
  ['docs/api.md', /^grpcurl /, 'e2e/lab/api.slow.spec.ts', "['docs/lab.md', 'docs/api.md']"],
  ['docs/kubernetes.md', /^kubectl /, 'e2e/lab/kubernetes.slow.spec.ts', "stepsOfPage('docs/kubernetes.md')"],
  ['README.md', /^hdmi-lab verify examples\//, 'e2e/verify/manual.slow.spec.ts', "'README.md'"],
  ['docs/verify.md', /^hdmi-lab /, 'e2e/verify/manual.slow.spec.ts', "'docs/verify.md'"],
  ['docs/verify-hdmi-2.md', /^hdmi-lab /, 'e2e/verify/manual.slow.spec.ts', "'docs/verify-hdmi-2.md'"],
  ['docs/binding.md', /^hdmi-lab /, 'e2e/verify/manual.slow.spec.ts', "'docs/binding.md'"],
  ['docs/verify-campaigns.md', /^hdmi-lab /, 'e2e/verify/manual.slow.spec.ts', "'docs/verify-campaigns.md'"],

  // These commands name a reader's own files, so the tests give them others.
  [
    'README.md',
    'hdmi-lab verify rtl/*.sv --top hdmi',
    'docs/verify.md',
    '$ hdmi-lab verify examples/rtl/sv/*.sv --top hdmi',
  ],
  ['README.md', 'hdmi-lab analyze dump.vcd', 'docs/captures.md', '$ hdmi-lab analyze dump.vcd.gz'],

  // These need a lab or containers. Their tests use other folders, ports and numbers of replicas.
  [
    'docs/cluster.md',
    /^hdmi-lab status/,
    'e2e/lab/cluster.slow.spec.ts',
    "shownFor('docs/cluster.md', 'hdmi-lab status')",
  ],
  ['docs/campaigns.md', 'hdmi-lab up --scale worker=8', 'e2e/campaign/farm.slow.spec.ts', "'--scale', 'worker=2'"],
  [
    'docs/campaigns.md',
    'hdmi-lab campaign sweep.yaml --lab localhost:50051 --out out',
    'e2e/campaign/farm.slow.spec.ts',
    "['campaign', file, '--json', '--lab'",
  ],
  ['docs/campaigns.md', 'hdmi-lab campaigns', 'e2e/campaign/farm.slow.spec.ts', "['campaigns', '--lab'"],
  ['docs/campaigns.md', 'hdmi-lab cancel campaign-3f9a…', 'e2e/campaign/farm.slow.spec.ts', "['cancel', id"],
  ['docs/compose.md', 'docker compose up -d --build', 'e2e/lab/compose.slow.spec.ts', "bringUp([], {}, ['--build'"],
  ['docs/compose.md', 'docker compose build', 'e2e/lab/compose.slow.spec.ts', "bringUp([], {}, ['--build'"],
  [
    'docs/compose.md',
    'hdmi-lab status',
    'e2e/lab/compose.slow.spec.ts',
    "shownFor('docs/compose.md', 'hdmi-lab status')",
  ],
  [
    'docs/compose.md',
    'docker compose up -d --scale rx=3 --scale worker=8',
    'e2e/lab/compose.slow.spec.ts',
    "'--scale', 'rx=3'",
  ],
  [
    'docs/compose.md',
    'docker compose up -d --no-deps --scale worker=8 worker',
    'e2e/lab/compose.slow.spec.ts',
    "'--no-deps', '--scale'",
  ],

  // These work on the checkout.
  ['README.md', 'npm start && npm link', 'e2e/install.slow.spec.ts', "'npm start && npm link'"],
  ['docs/contributing.md', 'npm test', '.ci/run', 'npm test'],
  [
    'docs/cluster.md',
    'CHAOS_CASES=100000 CHAOS_ROUNDS=3 CHAOS_SEED=1 npx vitest run e2e/campaign/chaos.slow.spec.ts',
    'e2e/campaign/chaos.slow.spec.ts',
    'process.env[`CHAOS_${name}`]',
  ],
].map(([page, commands, file, text]) => ({
  page,
  commands,
  file,
  text,
  covers: (command) => (typeof commands === 'string' ? commands === command : commands.test(command)),
}));

export const isRunElsewhere = (page, command) => ELSEWHERE.some((row) => row.page === page && row.covers(command));

/** Whether a command needs no more than a scratch folder: no lab, no container, no cache of built designs and no checkout. */
export const standsAlone = (command) =>
  /^(hdmi-lab|node|make|ffmpeg|cmp|ls|cat) /.test(command) &&
  !/^hdmi-lab (up|worker|status|runs|campaigns|cancel|remove|verify)\b|--lab\b/.test(command);
