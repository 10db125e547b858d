// Readers of options' values, for Commander.
import { InvalidArgumentError } from 'commander';

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

/** The server judges its range. */
export function number(text: string): number {
  if (/^[+-]?\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number, such as 5 or 2.5.');
}

/** Collects an option that may be repeated, each time as `KEY=VALUE`. */
export function pairs(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must have the form KEY=VALUE.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

export interface Address {
  host: string;
  port: number;
}

/** `PORT`, `HOST:PORT` or `[IPV6]:PORT`. Without its brackets, `::1` could be read as a port. */
export function address(text: string): Address {
  const [, ipv6, host, port] = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]+)):)?(\d+)$/i.exec(text) ?? [];
  if (port && Number(port) <= 65535)
    return { host: ipv6 ?? host ?? '127.0.0.1', port: Number(port) };
  throw new InvalidArgumentError(
    'Give a port, or an address and a port such as 0.0.0.0:9464 or [::1]:9464.',
  );
}
