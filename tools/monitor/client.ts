import type { Duplex } from 'node:stream';
import * as v from 'valibot';
import type { RawData, WebSocket } from 'ws';
import { InputError } from '../../modem/errors.js';
import type { SetControl } from './protocol.js';

/** With more than this unsent, a client gets nothing until it has caught up. */
const MAX_UNSENT_BYTES = 1 << 16;
const MAX_STALL_MILLISECONDS = 60_000;
const MESSAGES_PER_SECOND = 20;
const MESSAGE_BURST = 40;
const POLICY_VIOLATION = 1008;

const Request = v.strictObject({
  type: v.literal('set'),
  name: v.string(),
  value: v.union([v.string(), v.boolean(), v.pipe(v.number(), v.finite())]),
});

function parseRequest(data: RawData, binary: boolean): SetControl {
  try {
    return v.parse(Request, binary ? undefined : JSON.parse((data as Buffer).toString()));
  } catch {
    throw new InputError('Expected {"type":"set","name":NAME,"value":VALUE}.');
  }
}

/** One WebSocket. Nothing that it does or fails to do costs more than a fixed amount. */
export class Client {
  private allowance = MESSAGE_BURST;
  private lastMessage = performance.now();
  private lastSent = performance.now();
  /** The state that it was last sent. */
  private state: string | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly stream: Duplex,
    apply: (request: SetControl) => void,
  ) {
    // After an error, ws closes the connection itself.
    socket.on('error', () => undefined);
    socket.on('ping', (data) => {
      if (this.spend() && !this.behind) socket.pong(data);
    });
    socket.on('pong', () => this.spend());
    socket.on('message', (data, binary) => {
      try {
        if (this.spend()) apply(parseRequest(data, binary));
      } catch (error) {
        this.send([JSON.stringify({ type: 'error', message: (error as Error).message })]);
      }
    });
  }

  /** Drops `messages` if the client is behind. `state` is never lost: the latest is sent when it can be. */
  send(messages: readonly (string | Uint8Array)[], state = this.state): void {
    const { socket, stream } = this;
    if (this.behind) {
      if (performance.now() - this.lastSent > MAX_STALL_MILLISECONDS) socket.terminate();
      return;
    }
    this.lastSent = performance.now();
    stream.cork();
    for (const message of messages) socket.send(message);
    if (state !== undefined && state !== this.state) socket.send((this.state = state));
    stream.uncork();
  }

  /** It may not be reading, so there is no waiting for an answer. */
  close(code: number, reason: string): void {
    this.socket.close(code, reason);
    this.stream.pause();
    setTimeout(() => this.socket.terminate(), 100);
  }

  private get behind(): boolean {
    return this.socket.bufferedAmount > MAX_UNSENT_BYTES;
  }

  private spend(): boolean {
    if (this.socket.readyState !== this.socket.OPEN) return false;
    const now = performance.now();
    const earned = ((now - this.lastMessage) / 1000) * MESSAGES_PER_SECOND;
    this.allowance = Math.min(MESSAGE_BURST, this.allowance + earned) - 1;
    this.lastMessage = now;
    if (this.allowance < 0) this.close(POLICY_VIOLATION, 'Too many messages.');
    return this.allowance >= 0;
  }
}
