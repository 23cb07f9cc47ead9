// Writes every generated file. The tests fail when one of them is out of date.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { baseFiles } from './generate-base.js';
import { referenceFiles } from './generate-reference.js';
import { schemaFiles } from './generate-schemas.js';
import { warningFiles } from './generate-warnings.js';

function write(files) {
  for (const [name, text] of Object.entries(files)) {
    const path = fileURLToPath(new URL(`../../${name}`, import.meta.url));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    console.log(name);
  }
}

write(schemaFiles());
write(referenceFiles());
write(warningFiles());
write(await baseFiles());
