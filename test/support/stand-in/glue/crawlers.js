import { alreadyExists, notFound } from './errors.js';
import { checkText } from './limits.js';

function create(catalog, kind, name, value) {
  checkText('name', name, { min: 1, max: 255 });
  if (catalog[kind].has(name)) throw alreadyExists(`${kind} ${name}`);
  catalog[kind].set(name, value);
}

function get(catalog, kind, name) {
  if (!catalog[kind].has(name)) throw notFound(`${kind} ${name}`);
  return { [kind]: catalog[kind].get(name) };
}

/** Crawlers and classifiers are only stored: nothing runs. */
export const crawlerOperations = {
  CreateCrawler({ Schedule, ...crawler }, { catalog }) {
    const schedule = Schedule && { ScheduleExpression: Schedule, State: 'SCHEDULED' };
    create(catalog, 'Crawler', crawler.Name, { ...crawler, State: 'READY', Schedule: schedule });
  },
  GetCrawler: ({ Name }, { catalog }) => get(catalog, 'Crawler', Name),
  GetCrawlers: (_input, { catalog }) => ({ Crawlers: [...catalog.Crawler.values()] }),
  CreateClassifier(input, { catalog }) {
    create(catalog, 'Classifier', Object.values(input)[0]?.Name, input);
  },
  GetClassifier: ({ Name }, { catalog }) => get(catalog, 'Classifier', Name),
};
