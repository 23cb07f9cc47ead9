// Run with a small heap: prints, as JSON, how each input past a limit was refused.
import { grokLog } from '../../../../src/formats/grok/index.ts';
import { ion } from '../../../../src/formats/ion/index.ts';
import { xml } from '../../../../src/formats/xml/index.ts';
import { memoryFile } from '../../../support/memory-file.js';

const HUGE = 20 * 1024 * 1024;
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');
const reading =
  (format, content, options = {}) =>
  () =>
    format.read(memoryFile('a', content()), options);
const pattern = (logFormat, customPatterns) => () => grokLog.checkOptions({ logFormat, customPatterns });
const nestedSchema = `{"fields":[{"name":"a","container":${'{"dataType":"array","elementType":'.repeat(5000)}1${'}'.repeat(5000)}}]}`;

const CASES = {
  'xml nesting': reading(xml, () => '<a>'.repeat(1e6)),
  'xml columns': reading(xml, () => `<r>${many(1e5, (n) => `<c${n}/>`)}</r>`, { rowTag: 'r' }),
  'xml paths': reading(xml, () => `<r>${many(1e5, (n) => `<c${n}/>`)}</r>`),
  'xml attributes': reading(xml, () => `<r ${many(1e6, (n) => `a${n}="" `)}/>`),
  'xml text': reading(xml, () => `<r><a>${'\r'.repeat(HUGE)}`),
  'xml DTD': reading(xml, () => `<!DOCTYPE r [${'<!ENTITY e "x">'.repeat(1e6)}`),
  'xml row': reading(xml, () => `<r>${`<a>${'x'.repeat(1017)}</a>`.repeat(HUGE / 1024)}`),
  'xml withSchema': () => xml.checkOptions({ withSchema: nestedSchema }),
  'ion nesting': reading(ion, () => `{a:${'['.repeat(1e5)}${']'.repeat(1e5)}}`),
  'ion columns': reading(ion, () => `{${many(1e5, (n) => `c${n}:1,`)}}`),
  'ion record': reading(ion, () => `{a:"${'x'.repeat(HUGE)}"}`),
  'ion name': reading(ion, () => `{'${'x '.repeat(2e6)}':1}`),
  'ion length': reading(ion, () =>
    Buffer.concat([Buffer.from('e00100eade7f7f7f7fff', 'hex'), Buffer.alloc(HUGE)]),
  ),
  'grok line': reading(grokLog, () => 'x'.repeat(HUGE), { logFormat: '%{WORD:a}' }),
  'grok work': reading(grokLog, () => `${'x'.repeat(1e6)}\n`, { logFormat: '(?<a>(x?){500})y' }),
  'grok work with many captures': reading(grokLog, () => 'x'.repeat(24_000), {
    logFormat: many(490, (n) => `(?<a${n}>.*)`),
  }),
  'grok doubling': pattern('%{P0:a}', `${many(60, (n) => `P${n} %{P${n + 1}}%{P${n + 1}}\n`)}P60 x`),
  'grok repeats': pattern(`%{WORD:a}${'x{1000}'.repeat(1000)}`),
  'grok classes': pattern(`%{WORD:a}${'\\pL'.repeat(2000)}`),
  'grok nesting': pattern('('.repeat(8000)),
  'grok captures': pattern(many(600, (n) => `(?<a${n}>x)`)),
};

const outcomes = {};
for (const [name, run] of Object.entries(CASES)) {
  try {
    await run();
    outcomes[name] = 'accepted';
  } catch (error) {
    outcomes[name] = `${error.code ?? error.reason}: ${error.message}`;
  }
}
console.log(JSON.stringify(outcomes));
