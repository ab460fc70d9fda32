import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import * as library from '../../index.js';
import { randomBytes } from '../support/signals.js';

const { channelPreset, ChannelStream, ReceiveStream, TransmitStream } = library;

async function* recut(source) {
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length; at += 1237) yield chunk.subarray(at, at + 1237);
  }
}

test('bytes cross the three streams, however they are cut on the way', async () => {
  const data = Buffer.from(randomBytes(50_001));
  const sent = Readable.from(recut([data])).pipe(
    new TransmitStream({ mode: 'sc-pi4', payloadBytes: 500 }),
  );
  const air = new ChannelStream({ ...channelPreset('slow'), snrDb: 25, receiveAntennas: 2 });
  const receiver = new ReceiveStream({ antennas: 2 });
  const sequences = [];
  receiver.on('frame', ({ sequence }) => sequences.push(sequence));
  Readable.from(recut(Readable.from(recut(sent)).pipe(air))).pipe(receiver);
  expect((await buffer(receiver)).equals(data)).toBe(true);
  expect(sequences).toEqual([...Array(101).keys()]);
  expect(receiver.stats.framesOk).toBe(101);
});

test('one large write makes samples only as they are read, and all of them', async () => {
  const stream = new TransmitStream({ payloadBytes: 1000 });
  stream.end(randomBytes(300_001));
  await setImmediate();
  expect(stream.readableLength).toBeLessThan(1e6);
  const transmitter = new library.Transmitter();
  expect((await buffer(stream)).length).toBe(
    16 * (300 * transmitter.frameSamples(1000) + transmitter.frameSamples(1)),
  );
});

test('the library exports what it promises and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'Channel',
    'ChannelStream',
    'InputError',
    'ReceiveStream',
    'Receiver',
    'TransmitStream',
    'Transmitter',
    'channelPreset',
    'listModes',
  ]);
});
