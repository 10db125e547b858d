import type { Interrupt } from '../core/interrupts.js';
import type { Machine } from '../core/machine.js';
import type { Pin } from './port.js';

/** Values of the COM bits. In a PWM mode `CLEAR` is the non-inverting output and 3, set, the inverting. */
export const [DISCONNECTED, TOGGLE, CLEAR] = [0, 1, 2];

/** One output compare channel of a timer. */
export class CompareUnit {
  readonly state;

  constructor(
    machine: Machine,
    readonly interrupt: Interrupt,
    private readonly pin: Pin | undefined,
  ) {
    this.state = machine.store.keep({
      /** What the counter is compared with. */
      value: 0,
      /** What was last written, which a PWM mode takes over once a period. */
      buffer: 0,
      action: DISCONNECTED,
      high: false,
      /** What the pin was last given. */
      shown: undefined as boolean | undefined,
    });
  }

  get connected(): boolean {
    return this.state.action !== DISCONNECTED;
  }

  match(countingDown: boolean): void {
    const { state } = this;
    if (state.action === TOGGLE) state.high = !state.high;
    else this.setPulse(countingDown);
  }

  /** Begins or ends the pulse of a PWM output, which an inverting one shows as low. */
  setPulse(active: boolean): void {
    const { state } = this;
    if (state.action >= CLEAR) state.high = active === (state.action === CLEAR);
  }

  /** Called once a tick is complete, so that a match and a restart in one tick give no glitch. */
  show(): void {
    const level = this.connected ? this.state.high : undefined;
    if (level === this.state.shown) return;
    this.state.shown = level;
    this.pin?.override(level);
  }
}
