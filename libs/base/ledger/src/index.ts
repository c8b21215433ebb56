export { carryOf, entries, ledger, sums, type Carry } from './ledger';
