export type * from './board.js';
export {
  type BoardSpec,
  boardSpecSchema,
  parseBoardSpec,
  partOf,
  type PartSpec,
  type PartSpecOf,
  partSpecSchema,
} from './boards/board-spec.js';
export { BOARDS } from './boards/boards.js';
export { type Chip, I_FLAG } from './chips/chip.js';
export { chipOf } from './chips/chips.js';
export { type BoardOptions, createBoard } from './create-board.js';
export { EmulatorError } from './emulator-error.js';
export { checkInput, type InputRange, inputRangeOf } from './parts/inputs.js';
export { loadProgram, type Program } from './program/load-program.js';
export { type CellGrid, type Font, type FontSample, learnFont, readText } from './text/font.js';
export { playStimuli, type Stimulus, StimulusPlayer } from './trace/stimuli.js';
export { type Signals, signalsOf, toVcd } from './trace/vcd.js';
