const quoteBytes = (latin1: string): string => `'${latin1.replaceAll("'", "'\\''")}'`;

/** One word for a POSIX shell, a character to each byte. Encode the script as Latin-1. */
export function quote(word: string): string {
  if (word.includes('\0')) throw new RangeError('A shell word cannot hold a NUL byte.');
  return quoteBytes(Buffer.from(word).toString('latin1'));
}

/** The start of a pipeline that gives any bytes. printf is built in, so no process list shows them. */
export function pipeFrom(input: Uint8Array): string {
  const text = Buffer.from(input).toString('latin1');
  const format = text.replace(/[%\\]/g, '$&$&').replaceAll('\0', '\\000');
  return `printf -- ${quoteBytes(format)} 2>/dev/null |`;
}

/** `ulimit` counts the size of a file in blocks of 512 bytes. */
export function limitFiles(bytes: number): string {
  return `ulimit -f ${Math.ceil(bytes / 512)}`;
}
