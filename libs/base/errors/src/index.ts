export { LabError, messageOf, type LabErrorCode } from './lab-error';
