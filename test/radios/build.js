// Compiles the virtual hardware when it has changed, and gives the environment that plugs it in.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const OUTPUT = join(HERE, '../../build/radios');
const FLAGS =
  '-std=c++17 -O3 -fcx-limited-range -fno-trapping-math -shared -fPIC -pthread -Wall -Wextra';

function compile(source, name, ...more) {
  const target = join(OUTPUT, name);
  const changed = (file) =>
    /\.(cc|h)$/.test(file) && statSync(join(HERE, file)).mtimeMs > statSync(target).mtimeMs;
  if (existsSync(target) && !readdirSync(HERE).some(changed)) return dirname(target);
  // Two test files may be doing this at once.
  const partial = `${target}.${process.pid}`;
  const strict = process.env.PILOTLESS_WERROR === '1' ? ['-Werror'] : [];
  mkdirSync(dirname(target), { recursive: true });
  const args = [...FLAGS.split(' '), ...strict, join(HERE, source), '-o', partial, ...more];
  execFileSync('c++', args, { stdio: 'inherit' });
  renameSync(partial, target);
  return dirname(target);
}

/** SoapySDR then loads no module but the virtual radio, and those in `folders`. */
export function soapyEnvironment(...folders) {
  const modules = compile('soapy-module.cc', 'soapy/libvirtualSupport.so', '-lSoapySDR');
  return { SOAPY_SDR_ROOT: OUTPUT, SOAPY_SDR_PLUGIN_PATH: [modules, ...folders].join(':') };
}

export function hackrfEnvironment() {
  const soname = 'libusb-1.0.so.0';
  return { LD_LIBRARY_PATH: compile('libusb.cc', `usb/${soname}`, `-Wl,-soname,${soname}`) };
}
