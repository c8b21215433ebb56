export { counterSignal, oneBitSignal, recordedSignal, toneSignal, type Signal } from './signals';
