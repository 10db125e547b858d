import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Reply } from './reply.js';

it('finds the marks however the streams are cut, and whatever looks like their start', () => {
  // A number stands for that much of the mark.
  const parts = fc.array(fc.oneof(fc.integer({ min: 1, max: 32 }), fc.constantFrom('x', '\n')));
  fc.assert(
    fc.property(parts, fc.integer({ min: 1, max: 80 }), fc.nat(255), (pieces, size, status) => {
      let output = '';
      const reply = new Reply((chunk) => (output += chunk));
      const text = pieces.map((one) => (one > 0 ? reply.mark.slice(0, one) : one)).join('');
      const cut = (all) => all.match(new RegExp(`.{1,${size}}`, 'gs'));
      const arrivals = [
        cut(text + reply.mark).map((chunk) => () => reply.addOutput(Buffer.from(chunk))),
        cut(`${text}${reply.mark}${status}\n`).map((chunk) => () => reply.addErrors(chunk)),
      ];
      for (const arrive of (size % 2 ? arrivals : arrivals.toReversed()).flat()) {
        expect(reply.status).toBeUndefined();
        arrive();
      }
      expect([output, reply.errors, reply.status]).toEqual([text, text.trim(), status]);
    }),
    { seed: 1 },
  );
});

it('passes output on at once, since a limit may depend on it', () => {
  const chunks = [];
  new Reply((chunk) => chunks.push(String(chunk))).addOutput(Buffer.from('~ done'));
  expect(chunks).toEqual(['~ done']);
});

it('takes no notice of what follows the mark', () => {
  const chunks = [];
  const reply = new Reply((chunk) => chunks.push(String(chunk)));
  reply.addOutput(Buffer.from(`own${reply.mark}stray ~`));
  reply.addErrors(`${reply.mark}0\nstray`);
  expect([chunks, reply.errors, reply.status]).toEqual([['own'], '', 0]);
});
