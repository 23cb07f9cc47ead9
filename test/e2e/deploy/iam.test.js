import * as glue from '@aws-sdk/client-glue';
import * as s3 from '@aws-sdk/client-s3';
import * as sqs from '@aws-sdk/client-sqs';
import { readFileSync, readdirSync } from 'node:fs';

// Where IAM does not name an action after its call. Glue may check a batch against the single form too.
const ACTIONS_BY_CALL = {
  's3:ListObjectsV2': ['s3:ListBucket', 's3express:CreateSession'],
  'sqs:DeleteMessageBatch': ['sqs:DeleteMessage'],
  'sqs:ChangeMessageVisibilityBatch': ['sqs:ChangeMessageVisibility'],
  ...Object.fromEntries(
    ['Get', 'Create', 'Update', 'Delete'].map((verb) => [
      `glue:Batch${verb}Partition`,
      [`glue:Batch${verb}Partition`, `glue:${verb}Partition`],
    ]),
  ),
};
const ONLY_FOR_IMPORT = ['glue:GetCrawler', 'glue:GetClassifier'];

/** The actions of every SDK operation that src/aws names: as a command, or as the first text of a call. */
function neededActions() {
  const source = readdirSync('src/aws', { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(`src/aws/${name}`, 'utf8'))
    .join('\n');
  const names = [...source.matchAll(/new [\w.]*?([A-Z]\w+)Command\(|(?:\(\s*|operation: )'([A-Z]\w+)'/g)];
  const calls = Object.entries({ glue, s3, sqs }).flatMap(([service, sdk]) =>
    names
      .map(([, command, text]) => command ?? text)
      .filter((name) => `${name}Command` in sdk)
      .map((name) => `${service}:${name}`),
  );
  if (source.includes('fromTemporaryCredentials(')) calls.push('sts:AssumeRole', 'sts:TagSession');
  return [...new Set(calls.flatMap((call) => ACTIONS_BY_CALL[call] ?? call))].sort();
}

const statementsOf = (name) => JSON.parse(readFileSync(`deploy/iam/${name}.json`, 'utf8')).Statement;
const actionsOf = (name) =>
  statementsOf(name)
    .flatMap(({ Action }) => Action)
    .sort();

test("the operator's policy allows exactly the calls that it makes", () => {
  expect(actionsOf('operator')).toEqual(neededActions().filter((action) => !ONLY_FOR_IMPORT.includes(action)));
});

test('the read-only policy allows exactly the calls that read', () => {
  const reads = neededActions().filter((action) => /:(Get|BatchGet|List|AssumeRole|TagSession|CreateSession)/.test(action));
  expect(actionsOf('read-only')).toEqual(reads);
});

test('S3 is only read, and every statement of the operator names its resources', () => {
  expect(actionsOf('operator').filter((action) => action.startsWith('s3:'))).toEqual(['s3:GetObject', 's3:ListBucket']);
  for (const { Action, Resource } of statementsOf('operator')) {
    const [service] = Action[0].replace('sts', 'iam').split(':');
    for (const arn of Resource) expect(arn).toMatch(new RegExp(`^arn:PARTITION:${service}:`));
  }
});

test.each(['operator', 'read-only'])('%s lets a session of a directory bucket only read', (name) => {
  const { Condition } = statementsOf(name).find(({ Action }) => Action.includes('s3express:CreateSession'));
  expect(Condition).toEqual({ StringEquals: { 's3express:SessionMode': 'ReadOnly' } });
});

test("a GlueCatalog's role trusts the tags that Pod Identity passes on", () => {
  expect(actionsOf('trust-catalog-role')).toEqual(['sts:AssumeRole', 'sts:TagSession']);
});

test.each(readdirSync('deploy/iam'))('%s also fits GovCloud and China', (name) => {
  expect(readFileSync(`deploy/iam/${name}`, 'utf8')).not.toMatch(/arn:(?!PARTITION:)/);
});
