export { hex, plural, suggest } from './phrasing';
