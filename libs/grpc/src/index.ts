export { readAccess } from './access';
export { connectToLab, type LabConnection, type LabOptions } from './connection';
export { runController, type ControllerDetail } from './controller';
export { fetchResult, runOnLab, runThrough, type LabRunHooks } from './remote-run';
export { createFarmExecutor } from './remote-campaign';
export { isAuthorized, isLoopback, type Access } from './access';
export type { ConsoleStarter } from './controller';
