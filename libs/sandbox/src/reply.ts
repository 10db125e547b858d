import { randomBytes } from 'node:crypto';

const KEPT_ERROR_CHARACTERS = 1500;
/** Starts a mark, and occurs nowhere else in it. */
const MARK_START = '~';

/** Takes one command's two streams apart from the marks that end them. */
export class Reply {
  readonly mark = MARK_START + randomBytes(16).toString('hex');
  #held: Buffer = Buffer.alloc(0);
  #outputEnded = false;
  #errors = '';

  constructor(private readonly onOutput: (chunk: Buffer) => void) {}

  addOutput(chunk: Buffer): void {
    const bytes = Buffer.concat([this.#held, chunk]);
    const start = bytes.lastIndexOf(bytes.includes(this.mark) ? this.mark : MARK_START);
    const tail = bytes.toString('latin1', start, start + this.mark.length);
    const certain = start >= 0 && this.mark.startsWith(tail) ? start : bytes.length;
    this.#held = bytes.subarray(certain);
    this.#outputEnded ||= tail === this.mark;
    if (certain > 0) this.onOutput(bytes.subarray(0, certain));
  }

  addErrors(text: string): void {
    this.#errors = (this.#errors + text).slice(-2 * KEPT_ERROR_CHARACTERS);
  }

  get errors(): string {
    const [own = ''] = this.#errors.split(this.mark);
    return own.slice(-KEPT_ERROR_CHARACTERS).trim();
  }

  /** Known once both streams are complete. */
  get status(): number | undefined {
    const digits = this.#errors.split(this.mark)[1]?.match(/^\d+\n/);
    return digits && this.#outputEnded ? Number(digits[0]) : undefined;
  }
}
