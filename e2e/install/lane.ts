import { join } from 'node:path';
import { demo } from '../sharedDemo';

const release = String(process.env.RELEASE);
export const isStock = release !== '1.57';
/** With its base path. */
export const appUrl = String(process.env.APP_URL);
export const portal = join(demo.stateDir, 'portal');
/** The portal's own Node.js comes first there. */
export const portalEnv = { PATH: process.env.PORTAL_PATH };
