import {
  type Hello,
  Kind,
  PROTOCOL_VERSION,
  type ServerMessage,
  unpackBinary,
} from '../protocol.js';
import { AntennaPanel } from './antenna.js';
import { Constellation } from './constellation.js';
import { ControlForm } from './controls.js';
import { byId, withPrefix } from './dom.js';
import { History } from './history.js';
import { Plot } from './plot.js';
import { showHints, showStatus } from './readouts.js';
import { download, savePicture } from './save.js';
import { Spectrum } from './spectrum.js';
import { Tones } from './tones.js';

const RETRY_MILLISECONDS = 1000;

const detector = new Constellation(byId('detector'), {
  title: 'Detector output',
  unit: 'normalised',
  trace: 0,
  reach: 1.25,
});
const tones = new Tones(byId('tones'));
const history = new History(byId('history'));
const form = new ControlForm(byId('controls'), (request) => {
  byId('refusal').textContent = '';
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(request));
});
let socket: WebSocket;
let spectrum: Spectrum | undefined;
let antennas: AntennaPanel[] = [];
let paused = false;

function showConnection(): void {
  const state = socket.readyState !== WebSocket.OPEN ? 'Reconnecting' : paused ? 'Paused' : 'Live';
  byId('connection').textContent = byId('connection').dataset.state = state;
}

function greet({ protocol, source, rate, frequency, antennas: count }: Hello): void {
  // Another release is now at this address, and has a page of its own.
  if (protocol !== PROTOCOL_VERSION) return location.reload();
  const facts = [
    source,
    withPrefix(rate, 'S/s', 6),
    frequency && `started at ${withPrefix(frequency, 'Hz', 9)}`,
  ];
  byId('source').textContent = facts.filter(Boolean).join(' · ');
  byId('inputs').replaceChildren();
  antennas = Array.from(
    { length: count },
    (_, antenna) => new AntennaPanel(byId('inputs'), antenna),
  );
  spectrum = new Spectrum(byId('spectrum'), rate, count);
  form.clear();
}

function onText(message: ServerMessage): void {
  if (message.type === 'hello') greet(message);
  if (message.type === 'controls') form.show(message.controls);
  if (message.type === 'error') byId('refusal').textContent = message.message;
  if (message.type !== 'status') return;
  history.record(message);
  if (paused) return;
  history.draw();
  showStatus(message);
  message.antennas.forEach((levels, antenna) => antennas[antenna].show(levels));
  if (message.evm === null) detector.add(new Float32Array(0));
}

function onBinary(buffer: ArrayBuffer): void {
  const { kind, antenna, values } = unpackBinary(buffer);
  if (kind === Kind.points) detector.add(values);
  if (kind === Kind.ideal) detector.mark(values);
  if (kind === Kind.raw) antennas[antenna].samples.add(values);
  if (kind === Kind.spectrum) spectrum?.add(antenna, values);
  if (kind === Kind.tones) tones.show(values);
}

function connect(): void {
  socket = new WebSocket(`${location.origin.replace(/^http/, 'ws')}/ws${location.search}`);
  socket.binaryType = 'arraybuffer';
  socket.onopen = showConnection;
  socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
    if (typeof data === 'string') onText(JSON.parse(data) as ServerMessage);
    else if (!paused && !document.hidden) onBinary(data);
  };
  socket.onclose = () => {
    showConnection();
    showHints([
      'pilotless has stopped, or cannot be reached. This page will carry on when it is back.',
    ]);
    setTimeout(connect, RETRY_MILLISECONDS);
  };
}

function togglePause(): void {
  paused = !paused;
  byId('pause').ariaPressed = String(paused);
  showConnection();
}

function setTheme(dark: boolean): void {
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  Plot.redrawAll();
}

const system = matchMedia('(prefers-color-scheme: dark)');
system.onchange = () => setTheme(system.matches);
setTheme(system.matches);
byId('theme').onclick = () => setTheme(document.documentElement.dataset.theme !== 'dark');
byId('pause').onclick = togglePause;
byId('picture').onclick = savePicture;
byId('statistics').onclick = () => download(new Blob([history.csv], { type: 'text/csv' }), 'csv');
addEventListener('keydown', ({ key, target, ctrlKey, metaKey }) => {
  if (key === 'p' && !ctrlKey && !metaKey && !(target instanceof HTMLSelectElement)) togglePause();
});
connect();
