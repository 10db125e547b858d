import { z } from 'zod';
import { I_FLAG } from '#emulator';
import { callField, nameField, rangeField, type Call } from '../language/fields.js';
import { defineStep } from '../language/step-kind.js';
import { ScenarioFailure } from '../run/failure.js';
import type { Caller } from '../run/host-calls.js';
import type { Session } from '../run/session.js';
import { formatHex } from '../run/wording.js';
import { expectInRange } from './values.js';

const RETURN_LIMIT_MS = 1000;
const ENTRY_LIMIT_MS = 20;

function phraseOf(session: Session, { function: name, args }: Call): string {
  return session.firmware.phrase(
    name,
    args.map((arg) => session.evaluate(arg)),
  );
}

function enter(session: Session, target: Call, asInterrupt: boolean): Caller {
  const { board, firmware } = session;
  const { core } = board;
  const ready = (): boolean => (asInterrupt ? core.interruptible : core.interruptDepth === 0);
  if (!session.stepUntil(session.cycleAfter(ENTRY_LIMIT_MS), ready)) {
    throw new ScenarioFailure({
      expected: `a moment with interrupts on, for ${phraseOf(session, target)}`,
      observed: `none came in ${ENTRY_LIMIT_MS} ms`,
    });
  }
  session.lastCalled = target.function;
  const args = target.args.map((arg) => session.evaluate(arg));
  return session.calls.enter(firmware.harnessFunction(target.function), args, asInterrupt);
}

function complete(session: Session, target: Call, caller: Caller): number {
  if (session.advance(session.cycleAfter(RETURN_LIMIT_MS), () => session.calls.returned)) {
    return session.calls.leave(caller);
  }
  throw new ScenarioFailure({
    kind: 'monitor',
    expected: `${phraseOf(session, target)} to return`,
    observed: 'it hangs',
    evidence: session.firmware.evidenceAt(session.board.core.pc, 'it hangs here'),
  });
}

/** Gives the check to make once the call has returned. */
function guardOtherPins(session: Session, pin: string, subject: string): () => void {
  const { registers } = session.firmware;
  const { data } = session.board.core;
  const before = Object.entries(registers)
    .filter(([name]) => /^(PORT|DDR)[A-L]$/.test(name))
    .map(([name, address]) => ({ name, address, value: data[address] ?? 0 }));
  return () => {
    for (const { name, address, value } of before) {
      const ownBit = name.endsWith(pin.charAt(1)) ? 1 << Number(pin.charAt(2)) : 0;
      const now = data[address] ?? 0;
      if (((now ^ value) & ~ownBit) === 0) continue;
      throw new ScenarioFailure({
        expected: `${subject} to change no pin but ${pin}`,
        observed: `it changed ${name} from ${formatHex(value)} to ${formatHex(now)}`,
      });
    }
  };
}

function guardInterruptFlag({ board }: Session, subject: string): () => void {
  const state = (): string => (board.core.sreg & I_FLAG ? 'on' : 'off');
  const before = state();
  return () => {
    if (state() === before) return;
    throw new ScenarioFailure({
      expected: `${subject} to leave interrupts ${before}`,
      observed: `it turned them ${state()}`,
    });
  };
}

export const call = defineStep({
  verb: 'call',
  fields: {
    call: callField,
    returns: rangeField.optional(),
    changesOnlyPin: z
      .string()
      .regex(/^P[A-L][0-7]$/, 'name a pin such as PB5')
      .optional(),
    keepsInterruptFlag: z.boolean().default(false),
    as: nameField.optional().describe('Names the result.'),
  },
  needs: (step) => ({ calls: step.call.function }),
  act(session, step) {
    const subject = phraseOf(session, step.call);
    const caller = enter(session, step.call, false);
    const guards = [
      step.changesOnlyPin && guardOtherPins(session, step.changesOnlyPin, subject),
      step.keepsInterruptFlag && guardInterruptFlag(session, subject),
    ];
    const result = complete(session, step.call, caller);
    for (const guard of guards) if (guard) guard();
    if (step.returns)
      expectInRange(session, step.returns, result, `${subject} to return`, 'it returned');
    session.define(step.as, result);
  },
});

/** Calls a function that need not return. The steps that follow run beside it. */
export const start = defineStep({
  verb: 'start',
  fields: { start: callField, as: nameField.optional() },
  needs: (step) => ({ calls: step.start.function }),
  act(session, step) {
    enter(session, step.start, false);
    session.define(step.as, session.nowMs);
  },
});

/** Calls a function as an interrupt handler would, as soon as interrupts are on. */
export const interrupt = defineStep({
  verb: 'interrupt',
  fields: { interrupt: callField, as: nameField.optional() },
  needs: (step) => ({ calls: step.interrupt.function }),
  act(session, step) {
    complete(session, step.interrupt, enter(session, step.interrupt, true));
    session.define(step.as, session.nowMs);
  },
});
