export { decodeText, sniffEncoding } from './decode-text';
