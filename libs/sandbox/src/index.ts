export { sandboxFromEnvironment } from './choose-sandbox.js';
export { containerCpuSeconds } from './container.js';
export { toolchainImage } from './engine.js';
export * from './job.js';
export { launch } from './launcher.js';
export { findProgram } from './programs.js';
export { sweepScratch, withScratchFolder } from './scratch.js';
