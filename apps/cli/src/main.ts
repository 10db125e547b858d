#!/usr/bin/env node
import './plain-when-piped.js';
import { createProgram } from './program.js';
import { runProgram } from './run-program.js';

await runProgram(createProgram());
