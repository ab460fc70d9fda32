// Bytes through the modem as Node streams.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ChannelStream, ReceiveStream, TransmitStream } from 'pilotless';

await pipeline(
  Readable.from([Buffer.from('hello\n')]),
  new TransmitStream({ mode: 'ofdm-qpsk' }),
  new ChannelStream({ fading: 'static', snrDb: 12 }),
  new ReceiveStream(),
  process.stdout,
);
