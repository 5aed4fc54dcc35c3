import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decompressed, unpack } from '../../../src/formats/input/unpack.ts';
import { describePacked, pack } from '../../support/packing.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeShared, shared } from '../../support/shared.ts';

const scratch = scratchFolder();
const rows = (count) => Array.from({ length: count }, (_, i) => `${i}\totter ${(i * 7919) % 1013}\n`).join('');
const TEXT = rows(150);

async function* split(bytes, step) {
  for (let at = 0; at < bytes.length; at += step) yield Buffer.from(bytes.subarray(at, at + step));
}
async function whole(chunks) {
  const held = [];
  for await (const chunk of chunks) held.push(chunk);
  return Buffer.concat(held).toString('latin1');
}
const read = (bytes, step = 1 << 20) => whole(decompressed(split(bytes, step), 'in'));
const orMessage = (error) => (error.name === 'InputError' ? error : Promise.reject(error));
function packed(command, text) {
  scratch.write('one/f', text);
  return pack(command, / f$/.test(command) ? undefined : text, scratch.path('one'));
}

describePacked('packings', () => {
  const CODECS = ['gzip', 'bzip2 -1', 'xz -1', 'zstd'];
  const ALL = [...CODECS, 'zip - -', 'zip - f', 'zip -0 - f', 'tar cz f'];

  test.each([...ALL, 'tar c f'])('%s gives the text, in any chunks', async (command) => {
    const long = rows(30000);
    expect((await read(packed(command, long), 70001)) === long).toBe(true);
    const bytes = packed(command, TEXT);
    for (const step of [1, 7, 512]) expect(await read(bytes, step)).toBe(TEXT);
  });

  test.each(CODECS)('%s reads every stream', async (command) => {
    expect(await read(Buffer.concat(['a\n', '', 'b\n'].map((text) => pack(command, text))))).toBe('a\nb\n');
  });

  test.each(ALL)('%s, cut or changed, gives the text or a clean error', async (command) => {
    const bytes = packed(command, TEXT);
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 10, max: bytes.length - 1 }), fc.nat(7), async (at, bit) => {
        await expect(read(bytes.subarray(0, at))).rejects.toThrow(/^in.*(truncated|corrupt)/);
        const changed = Buffer.from(bytes);
        changed[at] ^= 1 << bit;
        const result = await read(changed).catch(orMessage);
        if (typeof result === 'string') expect(result).toBe(TEXT);
      }),
      { numRuns: 20 },
    );
  });

  test.each(['gnu', 'pax', 'ustar'])('%s tar keeps long names, and unpacks its members', async (format) => {
    const long = `${'d'.repeat(90)}/${'n'.repeat(90)}`;
    scratch.write(`many/${long}`, pack('xz -1', 'owl'));
    scratch.write('many/inner', packed('zip - f', 'weir'));
    const found = [];
    const bytes = pack('xz -1', pack(`tar c --format=${format} ${long} inner`, undefined, scratch.path('many')));
    for await (const { member, chunks } of unpack(split(bytes, 99), 'in')) found.push([member, await whole(chunks)]);
    expect(found).toEqual([
      [long, 'owl'],
      ['inner/f', 'weir'],
    ]);
    await expect(read(bytes)).rejects.toThrow('expected one file in this archive');
  });

  test.each(['gnu', 'pax'])('%s tar is read past a volume label', async (format) =>
    expect(await read(packed(`tar c --format=${format} -V LABEL f`, TEXT))).toBe(TEXT),
  );

  // Other systems refuse file names that are not UTF-8.
  test.runIf(process.platform === 'linux').each(['gnu', 'pax', 'ustar'])(
    '%s tar keeps names in Windows-1252, and one cut at a slash',
    async (format) => {
      const names = ['caf\xe9', `${'d'.repeat(99)}/caf\xe8`, `${'d'.repeat(99)}/owl`];
      scratch.write(`latin/${names[2]}`, 'owl');
      const folder = Buffer.from(`${scratch.path('latin')}/`);
      for (const name of names) writeFileSync(Buffer.concat([folder, Buffer.from(name, 'latin1')]), 'owl');
      const bytes = pack(
        `tar c --format=${format} -T -`,
        Buffer.from(names.join('\n'), 'latin1'),
        scratch.path('latin'),
      );
      const found = [];
      for await (const { member, chunks } of unpack(split(bytes, 999), 'in')) found.push([member, await whole(chunks)]);
      expect(found).toEqual(names.map((name) => [name, 'owl']));
    },
  );

  test('a split zip archive is read if it has one part, and otherwise the message says to join it', async () => {
    packed('zip -s 64k one.zip f', TEXT);
    for (const step of [1, 1 << 20]) expect(await read(readFileSync(scratch.path('one/one.zip')), step)).toBe(TEXT);
    packed('zip -0 -s 64k parts.zip f', rows(9000));
    await expect(read(readFileSync(scratch.path('one/parts.z01')))).rejects.toThrow('Join the parts with zip -s 0');
  });

  test('a tar archive that ends between members is truncated', () =>
    expect(read(packed('tar c f', 'owl').subarray(0, 1024))).rejects.toThrow('the tar data is truncated'));

  test('a bomb is refused', async () => {
    const bomb = gzipSync(Buffer.concat(Array(4000).fill(pack('zstd', Buffer.alloc(8 << 20, 'a')))));
    const discard = async () => {
      for await (const _ of decompressed(split(bomb, 1 << 20), 'in'));
    };
    await expect(discard()).rejects.toThrow('500 times its size');
  });
});

test('layers are limited', async () => {
  const layered = (count) => (count === 0 ? Buffer.from('owl') : gzipSync(layered(count - 1)));
  expect(await read(layered(6))).toBe('owl');
  await expect(read(layered(7))).rejects.toThrow('more than 6 times over');
});

test('any bytes after the mark of Unix compress give the same text in any chunks, or a clean error', () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array({ max: 3, maxLength: 900, size: 'max' }), fc.nat(40), async (body, step) => {
      const bytes = Buffer.from([0x1f, 0x9d, 0x90, ...body]);
      expect(await read(bytes, step + 1).catch(orMessage)).toEqual(await read(bytes).catch(orMessage));
    }),
    { numRuns: 15 },
  ));

test('Unix compress goes on after its table is cleared', async () => {
  // Made by compress -b10, which clears a full table when the text changes its nature.
  const text = 'otter '.repeat(2000) + Array.from({ length: 3000 }, (_, i) => i * 7919).join();
  expect(await read(readFileSync(new URL('cleared.Z', import.meta.url)), 333)).toBe(text);
});

describeShared('Unix compress', () => {
  test.each(['hello.Z', 'lipsum.com.Z'])('%s reads as gzip -d reads it', async (name) => {
    const bytes = readFileSync(shared(`data/docs/unix-compress/${name}`));
    const digest = (text) => createHash('sha1').update(text).digest('hex');
    expect(digest(await read(bytes, 1000))).toBe(digest(pack('gzip -d', bytes).toString('latin1')));
  });
});
