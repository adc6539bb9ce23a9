import { generateJsonChunks } from '../../template/json/index.js';
import type { Job } from '../job.js';
import { writeText } from '../output.js';

/** `sheetpipe scaffold` */
export function scaffoldCommand(job: Job, [operand]: [string], flags: { output?: string }): Promise<void> {
  return writeText(job, flags.output ?? '-', generateJsonChunks(job.input(operand), job.options));
}
