import { glueCatalog, type GlueCatalog } from './catalog.ts';
import { glueDatabase, type GlueDatabase } from './database.ts';
import { glueTable, type GlueTable } from './table.ts';

export type Resource = GlueTable | GlueDatabase | GlueCatalog;
export type Kind = Resource['kind'];

export const SCHEMAS = { GlueTable: glueTable, GlueDatabase: glueDatabase, GlueCatalog: glueCatalog };
export const KINDS = Object.keys(SCHEMAS) as Kind[];
