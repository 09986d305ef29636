import { version } from '../../package.json';

export const JR_VERSION: string = version;

/** The release of just whose behaviour jr matches. */
export const JUST_VERSION = '1.59.0';
