import { readFile, stat } from 'node:fs/promises';

const LARGEST_FILE_MIB = 64;

export async function readInput(path: string): Promise<Uint8Array> {
  const info = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? new Error(`There is no file "${path}".`) : error;
  });
  if (!info.isFile()) throw new Error(`"${path}" is not a file.`);
  if (info.size > LARGEST_FILE_MIB * 2 ** 20) {
    throw new Error(`"${path}" is larger than the limit of ${LARGEST_FILE_MIB} MiB.`);
  }
  return readFile(path);
}
