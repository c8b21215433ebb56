export {
  describeTicks,
  fileSetting,
  formatAddress,
  numberSetting,
  parseAddress,
  readTimeouts,
  textSetting,
  TICK_MS,
  type Address,
  type Environment,
  type Timeouts,
} from './settings';
