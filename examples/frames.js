// One frame through a fast-fading channel to two antennas.
import { Channel, channelPreset, Receiver, Transmitter } from 'pilotless';

const transmitter = new Transmitter({ mode: 'sc-pi4' });
const channel = new Channel({ ...channelPreset('fast'), snrDb: 15, receiveAntennas: 2 });
const receiver = new Receiver({ antennas: 2 });

const frames = [];
const listen = (samples) => frames.push(...receiver.push(samples));
channel.push(transmitter.encode(Buffer.from('hello')), listen);
channel.flush(listen);
frames.push(...receiver.flush());

for (const { ok, payload, snrDb } of frames)
  console.log(ok, Buffer.from(payload).toString(), snrDb);
