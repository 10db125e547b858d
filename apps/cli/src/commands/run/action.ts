import { writeFile } from 'node:fs/promises';
import {
  type Board,
  createBoard,
  type Crash,
  loadProgram,
  playStimuli,
  signalsOf,
  toVcd,
} from '#emulator';
import { readInput } from '../../read-input.js';
import { chooseBoard } from './choose-board.js';
import { parseCycles, parsePress, parseSetting } from './stimuli.js';
import { summarize } from './summary.js';

export interface RunCommandOptions {
  board?: string;
  assignment?: string;
  for: string;
  press?: string[];
  set?: string[];
  bounce: boolean;
  json?: boolean;
  vcd?: string;
  engine: 'fast' | 'step';
}

function toJson(board: Board): string {
  const named = (wanted: string): string[] =>
    board.spec.parts.filter(({ type }) => type === wanted).map(({ name }) => name);
  const rowsOf = (name: string): string[] => {
    const display = board.display(name);
    return (
      display
        .pixels()
        .join('')
        .match(new RegExp(`.{${display.width}}`, 'g')) ?? []
    );
  };
  return JSON.stringify({
    board: board.spec.name,
    clockHz: board.clockHz,
    cycles: board.cycle,
    crash: board.crash ?? null,
    notes: board.notes,
    signals: signalsOf(board),
    consoles: Object.fromEntries(named('console').map((name) => [name, board.text(name)])),
    displays: Object.fromEntries(named('ssd1306').map((name) => [name, rowsOf(name)])),
  });
}

async function siteOf({ address }: Crash, elf: Uint8Array): Promise<string> {
  const { readDebugInfo } = await import('#firmware');
  const debug = readDebugInfo(elf);
  const name = debug.functionAt(address)?.name;
  const [frame] = debug.framesAt(address);
  const source = frame ? ` (${frame.file}:${frame.line})` : '';
  return `at 0x${address.toString(16)}${name ? ` in ${name}` : ''}${source}`;
}

export async function runCommand(file: string, options: RunCommandOptions): Promise<void> {
  const elf = await readInput(file);
  const program = loadProgram(elf);
  const spec = await chooseBoard(options, program);
  const untilCycle = parseCycles(options.for, spec);
  const stimuli = [
    ...(options.press ?? []).flatMap((text) => parsePress(text, spec)),
    ...(options.set ?? []).map((text) => parseSetting(text, spec)),
  ].map((stimulus) => ({ ...stimulus, bounce: options.bounce }));

  const board = createBoard(spec, program, { engine: options.engine });
  playStimuli(board, stimuli, untilCycle);

  if (options.vcd) await writeFile(options.vcd, toVcd(spec, signalsOf(board), board.cycle));
  const { crash } = board;
  console.log(
    options.json ? toJson(board) : summarize(board, crash ? await siteOf(crash, elf) : ''),
  );
  process.exitCode = crash ? 1 : 0;
}
