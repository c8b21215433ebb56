export { fileError, readUserFile, writeUserFile } from './user-files';
