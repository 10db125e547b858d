import { ByteReader } from './byte-reader.js';

export interface ElfSection {
  name: string;
  size: number;
  executable: boolean;
  bytes: Uint8Array;
}

export interface ElfSymbol {
  name: string;
  value: number;
  size: number;
  type: 'none' | 'object' | 'function' | 'other';
  global: boolean;
  weak: boolean;
  defined: boolean;
  section?: ElfSection;
}

/** The magic number, then 32 bits and little-endian. */
const IDENTIFICATION = [0x7f, 0x45, 0x4c, 0x46, 1, 1];
const E_SHOFF = 32;
const E_SHENTSIZE = 46;
const SHF_EXECINSTR = 4;
const SYMBOL_TYPES = ['none', 'object', 'function'] as const;
const STB_LOCAL = 0;
const STB_WEAK = 2;

/** The sections and symbols of a program or an object file. */
export class ElfFile {
  readonly sections: readonly ElfSection[];

  constructor(bytes: Uint8Array) {
    if (IDENTIFICATION.some((byte, index) => bytes[index] !== byte)) {
      throw new RangeError('This is not a 32-bit little-endian ELF file.');
    }
    const tableOffset = new ByteReader(bytes, E_SHOFF).u32();
    const header = new ByteReader(bytes, E_SHENTSIZE);
    const [entrySize, count, namesIndex] = [header.u16(), header.u16(), header.u16()];
    const entries = Array.from({ length: count }, (_, index) => {
      const entry = new ByteReader(bytes, tableOffset + index * entrySize);
      const [nameOffset = 0, , flags = 0, , offset = 0, size = 0] = Array.from({ length: 6 }, () =>
        entry.u32(),
      );
      const executable = (flags & SHF_EXECINSTR) !== 0;
      return { nameOffset, size, executable, bytes: bytes.subarray(offset, offset + size) };
    });
    const names = entries[namesIndex]?.bytes ?? new Uint8Array();
    this.sections = entries.map(({ nameOffset, ...section }) => ({
      name: new ByteReader(names, nameOffset).string(),
      ...section,
    }));
  }

  section(name: string): ElfSection | undefined {
    return this.sections.find((section) => section.name === name);
  }

  /** Empty when there is no such section. */
  bytesOf(name: string): Uint8Array {
    return this.section(name)?.bytes ?? new Uint8Array();
  }

  symbols(): ElfSymbol[] {
    const names = this.bytesOf('.strtab');
    const symbols: ElfSymbol[] = [];
    for (const table = new ByteReader(this.bytesOf('.symtab')); !table.atEnd;) {
      const name = new ByteReader(names, table.u32()).string();
      const [value, size, info] = [table.u32(), table.u32(), table.u8()];
      table.skip(1);
      const sectionIndex = table.u16();
      if (name === '') continue;
      symbols.push({
        name,
        value,
        size,
        type: SYMBOL_TYPES[info & 0xf] ?? 'other',
        global: info >> 4 !== STB_LOCAL,
        weak: info >> 4 === STB_WEAK,
        defined: sectionIndex !== 0,
        section: this.sections[sectionIndex],
      });
    }
    return symbols;
  }
}
