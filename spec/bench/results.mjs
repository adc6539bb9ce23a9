import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { CACHE } from './measure.mjs';

function machine() {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${memory}, ${type()}, Node ${process.versions.node}`;
}

/** The latest result of each job for one main row count, saved as it comes. */
export class Results {
  #file;
  #saved;

  constructor(rows) {
    this.#file = join(CACHE, `results-${rows}.json`);
    this.#saved = existsSync(this.#file) ? JSON.parse(readFileSync(this.#file, 'utf8')) : { jobs: [] };
  }

  get machine() {
    return this.#saved.machine;
  }

  /** Each has its `name` and `rows`. */
  get jobs() {
    return this.#saved.jobs;
  }

  find(name, rows) {
    return this.jobs.find((job) => job.name === name && job.rows === rows);
  }

  add(name, rows, result) {
    const old = this.find(name, rows);
    this.#saved = { machine: machine(), jobs: [...this.jobs.filter((job) => job !== old), { name, rows, ...result }] };
    writeFileSync(this.#file, JSON.stringify(this.#saved, null, 1));
  }
}
