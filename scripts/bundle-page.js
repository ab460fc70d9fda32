// Makes the monitor's page one file, with its script and style inside.
import { readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const FOLDER = 'tools/monitor/page';

/** @param {string} entry @returns {string} */
function bundle(entry) {
  const options = { entryPoints: [`${FOLDER}/${entry}`], bundle: true, minify: true, write: false };
  return buildSync({ ...options, target: 'es2022' }).outputFiles[0].text;
}

// uPlot's licence asks that its notice go wherever its code does.
const notice = readFileSync('node_modules/uplot/LICENSE', 'utf8').replaceAll('\r', '');
const page = readFileSync(`${FOLDER}/index.html`, 'utf8')
  .replace('<!-- style -->', () => `<style>${bundle('style.css')}</style>`)
  .replace('<!-- script -->', () => `<script>/* uPlot: ${notice} */${bundle('main.ts')}</script>`);
writeFileSync('dist/tools/monitor/page.html', page);
