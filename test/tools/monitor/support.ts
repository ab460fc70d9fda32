import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { until } from '../../radios/support.js';
import { start } from '../../support/cli.js';

/** Starts a command that has --monitor, and ends it with the test. */
export async function monitored(line, folder, env = {}) {
  const run = start(`exec ${line}`, folder, env);
  onTestFinished(() => void run.child.kill('SIGKILL'));
  await until(() => run.seen.stderr).toMatch(/Monitor: http\S+\s/);
  const url = /Monitor: (\S+)/.exec(run.seen.stderr)[1];
  return { ...run, url, port: Number(new URL(url).port) };
}

export async function connect(port, options = {}, query = '') {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/ws${query}`, options);
  const texts = [];
  const client = {
    socket,
    binaries: 0,
    last: (type) => texts.findLast((message) => message.type === type),
    set: (name, value) => socket.send(JSON.stringify({ type: 'set', name, value })),
    hints: () => client.last('status')?.hints.map(({ code }) => code) ?? [],
  };
  socket.on('message', (data, binary) =>
    binary ? client.binaries++ : texts.push(JSON.parse(data)),
  );
  await once(socket, 'open');
  onTestFinished(() => socket.terminate());
  return client;
}
