import { AwsError } from '../aws-error.js';

/** The database, and the table if there is one, that a request is about. A create is about what will hold its entry. */
function entryOf(operation, input) {
  if (operation === 'CreateDatabase') return [];
  if (operation.endsWith('Database')) return [input.Name];
  if (operation === 'CreateTable') return [input.DatabaseName];
  return [input.DatabaseName, input.TableName ?? input.Name ?? input.TableInput?.Name].filter(Boolean);
}

/** Lake Formation checks before Glue looks, so it answers alike for what it hides and for what does not exist. */
export function checkLakeFormation({ hidden = [] }, catalog, operation, input) {
  const [database, table] = /Crawler|Classifier/.test(operation) ? [] : entryOf(operation, input);
  if (!database) return;
  const stored = catalog.databases.get(database);
  const exists = table ? stored?.tables.get(table) : stored;
  if (exists && !hidden.includes(database) && !hidden.includes(`${database}.${table}`)) return;
  const message = `Insufficient Lake Formation permission(s): Required Describe on ${table ?? database}`;
  throw new AwsError('AccessDeniedException', message);
}
