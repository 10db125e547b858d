import type { Machine } from '../core/machine.js';

const PULL_UP_DISABLE = 0x10;

/**
 * An I/O port. An input that nothing drives and nothing pulls up floats on the chip; here it reads
 * low, so that a forgotten pull-up shows every time.
 */
export class Port {
  readonly state;
  private readonly pin: number;
  private readonly ddr: number;
  private readonly port: number;
  private readonly mcucr: number;
  private readonly listeners: { mask: number; changed: (levels: number) => void }[] = [];

  constructor(
    private readonly machine: Machine,
    letter: string,
    private readonly existing: number,
  ) {
    const { io, data } = machine;
    this.pin = machine.address(`PIN${letter}`);
    this.ddr = machine.address(`DDR${letter}`);
    this.port = machine.address(`PORT${letter}`);
    this.mcucr = machine.address('MCUCR');
    this.state = machine.store.keep({
      levels: 0,
      outputs: 0,
      /** How often any of its pins has changed level. */
      changes: 0,
      /** Pins that a part drives, and their levels. */
      driven: 0,
      drivenHigh: 0,
      /** Pins whose output a timer has taken over, and their levels. */
      overridden: 0,
      overriddenHigh: 0,
    });
    io.onChange(this.ddr, () => this.update());
    io.onChange(this.port, () => this.update());
    io.onWrite(this.pin, 'strobe', (value, mask) => {
      data[this.port]! ^= value & mask;
      this.update();
    });
  }

  /** `changed` is called when a pin of `mask` changes level or direction, with the levels that changed. */
  watch(mask: number, changed: (levels: number) => void): void {
    this.listeners.push({ mask, changed });
  }

  update(): void {
    const { state } = this;
    const { data } = this.machine;
    const outputs = data[this.ddr]!;
    const port = data[this.port]!;
    const pulledUp = data[this.mcucr]! & PULL_UP_DISABLE ? 0 : port;
    const out = (port & ~state.overridden) | state.overriddenHigh;
    const input = (pulledUp & ~state.driven) | state.drivenHigh;
    const levels = ((out & outputs) | (input & ~outputs)) & this.existing;
    const newLevels = levels ^ state.levels;
    const touched = newLevels | (outputs ^ state.outputs);
    data[this.pin] = state.levels = levels;
    state.outputs = outputs;
    if (newLevels !== 0) state.changes++;
    for (const { mask, changed } of this.listeners) if (touched & mask) changed(newLevels & mask);
  }
}

export class Pin {
  constructor(
    private readonly port: Port,
    private readonly mask: number,
  ) {}

  get high(): boolean {
    return (this.port.state.levels & this.mask) !== 0;
  }

  get isOutput(): boolean {
    return (this.port.state.outputs & this.mask) !== 0;
  }

  /** Whether the chip drives it to this level. A pull-up is too weak to count. */
  outputs(high: boolean): boolean {
    return this.isOutput && this.high === high;
  }

  /** From outside the chip; `undefined` lets go. */
  drive(high: boolean | undefined): void {
    const { state } = this.port;
    state.driven = this.withBit(state.driven, high !== undefined);
    state.drivenHigh = this.withBit(state.drivenHigh, high === true);
    this.port.update();
  }

  /** In place of the PORT bit; `undefined` gives the pin back. */
  override(high: boolean | undefined): void {
    const { state } = this.port;
    state.overridden = this.withBit(state.overridden, high !== undefined);
    state.overriddenHigh = this.withBit(state.overriddenHigh, high === true);
    this.port.update();
  }

  /** Called on a change of level or of direction. */
  watch(changed: () => void): void {
    this.port.watch(this.mask, changed);
  }

  onEdge(edge: (rising: boolean) => void): void {
    this.port.watch(this.mask, (levels) => {
      if (levels !== 0) edge(this.high);
    });
  }

  private withBit(bits: number, set: boolean): number {
    return set ? bits | this.mask : bits & ~this.mask;
  }
}

export class Ports {
  private readonly byLetter = new Map<string, Port>();

  constructor(machine: Machine) {
    for (const [letter, existing] of Object.entries(machine.chip.ports)) {
      this.byLetter.set(letter, new Port(machine, letter, existing));
    }
    machine.io.onChange(machine.address('MCUCR'), (value) => {
      if (value & 0x02) machine.noteUnmodelled("the boot loader's vector table");
      for (const port of this.byLetter.values()) port.update();
    });
  }

  get changes(): number {
    let sum = 0;
    for (const { state } of this.byLetter.values()) sum += state.changes;
    return sum;
  }

  port(letter: string): Port {
    return this.byLetter.get(letter)!;
  }

  /** By a name such as `PB4`. */
  pin(name: string): Pin {
    return new Pin(this.port(name.charAt(1)), 1 << Number(name.charAt(2)));
  }
}
