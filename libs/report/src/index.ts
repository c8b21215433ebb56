export { printable, summarizeReport } from './summary';
