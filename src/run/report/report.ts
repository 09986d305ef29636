// Gathers what the runs of one command did or would do, and writes it where the flags say.
import { appendFileSync } from 'node:fs';
import type { JrError } from '../../diagnostics/error.js';
import type { Config } from '../../model/config.js';
import { causeOf } from '../../system/os-error.js';
import { log, STDERR, STDOUT, write } from '../../system/output.js';
import { readVariable } from '../../system/platform.js';
import { painter } from '../../system/style.js';
import type { RunSummary } from '../schedule/context.js';
import { longestChainOf } from './chain.js';
import { writeJson } from './json.js';
import { type Row, rowsOf } from './rows.js';
import { planText, reportMarkdown, reportText, type Timeline } from './table.js';

function addToStepSummary(timeline: Timeline): void {
  const path = readVariable('GITHUB_STEP_SUMMARY');
  try {
    if (path) appendFileSync(path, reportMarkdown(timeline));
  } catch (error) {
    log(`warning: cannot add the report to the step summary: ${causeOf(error)}`);
  }
}

export class Report {
  private readonly began = process.uptime();
  private readonly runs: RunSummary[] = [];

  constructor(private readonly config: Config) {}

  /** Call this as each run starts. */
  add(run: RunSummary): void {
    this.runs.push(run);
  }

  /** `error` is what the command ends with, if it fails. */
  write(error: JrError | undefined): void {
    const { plans, reports, reportFile, color, invocationDirectory } = this.config;
    const startOf = ({ span }: Row): number => span?.began ?? Number.MAX_VALUE;
    const rows = this.runs.flatMap((run) => rowsOf(run, this.began)).sort((a, b) => startOf(a) - startOf(b));
    if (plans && reportFile !== '-') write(STDOUT, planText(rows, painter(color, STDOUT)));
    if (reports && !plans) this.writeTable(rows);
    if (reportFile !== undefined) writeJson(rows, error, reportFile, invocationDirectory);
  }

  private writeTable(rows: readonly Row[]): void {
    const { began, runs, config } = this;
    const [chain] = runs.map((run) => longestChainOf(run, began)).sort((a, b) => b.seconds - a.seconds);
    const timeline = { rows, began, ended: process.uptime(), chain };
    write(STDERR, reportText(timeline, painter(config.color, STDERR)));
    addToStepSummary(timeline);
  }
}
