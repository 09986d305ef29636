// The entry of a worker thread, with the jobs that it can be offered.
import { CREATE_FILES } from './cache/store/create-files.js';
import { HASH_FILES } from './fileset/hash-files.js';
import { TAKE_STAMPS } from './fileset/stamps.js';
import { bundleOf } from './system/threads/job.js';
import { serve } from './system/threads/serve.js';

serve([bundleOf(TAKE_STAMPS), bundleOf(HASH_FILES), CREATE_FILES, HASH_FILES, TAKE_STAMPS]);
