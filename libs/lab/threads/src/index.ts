export { runOnThreads } from './run-on-threads';
