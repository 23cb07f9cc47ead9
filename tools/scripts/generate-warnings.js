import { CATALOGUE, CATEGORIES } from '../../src/findings/catalogue.ts';

const INTRODUCTION = `<!-- Generated from src/findings/catalogue.ts by \`npm run generate\`. Do not edit. -->

# Warnings

Each entry of [\`status.problems\`](status.md#problems) and \`status.warnings\` has one of these codes. They are listed by
category, which says who must act. Any effect but \`None\` turns the condition [\`Queryable\`](status.md#queryable) false. Some
findings also mean that the file's folder is [rejected](concepts.md#rejected). If that folder has no partition, the effect is
\`MissingRows\`. Several suggest that you [pin](concepts.md#pin) a column.
`;

function section([category, who]) {
  const rows = Object.entries(CATALOGUE)
    .filter(([, entry]) => entry.category === category)
    .map(([code, { effect, meaning, advice }]) => `| \`${code}\` | ${effect} | ${meaning} | ${advice} |\n`);
  return `## ${category}\n\n${who}\n\n| Code | Effect | What it means | What to do |\n|---|---|---|---|\n${rows.join('')}`;
}

export function warningFiles() {
  return { 'docs/warnings.md': [INTRODUCTION, ...Object.entries(CATEGORIES).map(section)].join('\n') };
}
