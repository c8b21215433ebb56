export { keyword, wholeNumber } from './schema';
