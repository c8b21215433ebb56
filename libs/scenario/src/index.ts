export { fileError, readUserFile, writeUserFile } from './user-files';
export { loadEdids } from './edid-files';
