import { installNodePackages, run } from './prerequisites.mjs';

installNodePackages();
run('npm', 'run', '--silent', 'build');
run('node', 'dist/cli.js', 'run', ...process.argv.slice(2));
