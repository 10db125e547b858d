const PIPE_BYTES = 4096;
const PLAIN_LINES = /^[\t\n -~]*\n$/;
const END_OF_INPUT = 'END_OF_INPUT';

const quoteBytes = (latin1: string): string => `'${latin1.replaceAll("'", "'\\''")}'`;

/** One word for a POSIX shell, a character to each byte. Encode the script as Latin-1. */
export function quote(word: string): string {
  if (word.includes('\0')) throw new RangeError('A shell word cannot hold a NUL byte.');
  return quoteBytes(Buffer.from(word).toString('latin1'));
}

/**
 * A command that reads the given bytes, which no process list shows. Lines of plain text that fit a
 * pipe need no process to write them.
 */
export function withInput(command: string, input: Uint8Array): string {
  const text = Buffer.from(input).toString('latin1');
  if (text.length <= PIPE_BYTES && PLAIN_LINES.test(text) && !text.includes(END_OF_INPUT)) {
    return `{ ${command} <<'${END_OF_INPUT}'\n${text}${END_OF_INPUT}\n}`;
  }
  const format = text.replace(/[%\\]/g, '$&$&').replaceAll('\0', '\\000');
  return `printf -- ${quoteBytes(format)} 2>/dev/null | ${command}`;
}

/** `ulimit` counts the size of a file in blocks of 512 bytes. */
export function limitFiles(bytes: number): string {
  return `ulimit -f ${Math.ceil(bytes / 512)}`;
}
