import { start } from './cli/main.js';

start();
