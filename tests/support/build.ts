import { execSync } from 'node:child_process';

/** End-to-end tests run the built program. With JR_UNDER_TEST they run that executable instead. */
export default function setup() {
  if (!process.env.JR_UNDER_TEST) execSync('npm run --silent build', { stdio: 'inherit' });
}
