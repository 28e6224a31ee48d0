export { periscopePlugin as default } from './plugin';
