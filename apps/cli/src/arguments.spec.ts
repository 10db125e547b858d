import { InvalidArgumentError } from 'commander';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { address, pairs } from './arguments.js';

const RUNS = { seed: 7, numRuns: 300 };

it('reads any host and port as they were written', () => {
  const host = fc.oneof(fc.ipV4(), fc.ipV6(), fc.domain());
  fc.assert(
    fc.property(host, fc.nat(65535), (host, port) => {
      const written = host.includes(':') ? `[${host}]` : host;
      expect(address(`${written}:${port}`)).toEqual({ host, port });
      expect(address(String(port))).toEqual({ host: '127.0.0.1', port });
    }),
    RUNS,
  );
});

it.each(['', '::1', ':80', '[::1]', '[]:80', '[::1:80', 'host', 'host:65536', 'http://host:80'])(
  'refuses the address %j',
  (text) => expect(() => address(text)).toThrow(InvalidArgumentError),
);

it('splits a pair at its first equals sign, whatever the value holds', () => {
  const key = fc.string({ minLength: 1 }).filter((text) => !text.includes('='));
  fc.assert(
    fc.property(key, fc.string(), (key, value) => {
      expect(pairs(`${key}=${value}`, [['a', 'b']])).toEqual([
        ['a', 'b'],
        [key, value],
      ]);
    }),
    RUNS,
  );
});
