// The public library. Everything exported here is kept working in later releases.
export { Channel } from './modem/channel/channel.js';
export type { ChannelOptions } from './modem/channel/config.js';
export { channelPreset } from './modem/channel/presets.js';
export { InputError } from './modem/errors.js';
export { listModes, type ModeInfo } from './modem/frame/budget.js';
export { type ReceivedFrame, Receiver, type ReceiverStats } from './modem/frame/receiver.js';
export type { ReceiverOptions } from './modem/frame/receiver-options.js';
export { Transmitter, type TransmitterOptions } from './modem/frame/transmitter.js';
export {
  ChannelStream,
  ReceiveStream,
  TransmitStream,
  type TransmitStreamOptions,
} from './rt/streams.js';
