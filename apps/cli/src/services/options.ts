import { availableParallelism } from 'node:os';
import { Option } from 'commander';
import { address, wholeNumber } from '../arguments.js';

export function dataOption(description: string): Option {
  return new Option('--data <dir>', description).default('.tickmark');
}

export function concurrencyOption(min: number, description: string): Option {
  return new Option('--concurrency <n>', description)
    .argParser(wholeNumber(min, 256))
    .default(Math.min(availableParallelism(), 4), 'one for each core, up to 4');
}

export function monitorOption(): Option {
  const description = 'offer /metrics, /readyz and /livez there, with no token';
  return new Option('--monitor <[address:]port>', description).argParser(address);
}
