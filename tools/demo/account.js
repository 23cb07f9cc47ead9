import { DeleteDatabaseCommand, GetTableCommand, GlueClient } from '@aws-sdk/client-glue';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { clientSettings } from '../rig/environment.js';

// Under Node 20 the SDK would print a notice in the middle of the story.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

/** What the story does to the mock by itself, without the product. */
export function openAccount(endpoint) {
  const settings = clientSettings(endpoint);
  const glue = new GlueClient(settings);
  const s3 = new S3Client({ ...settings, forcePathStyle: true });
  return {
    createBucket: (Bucket) => s3.send(new CreateBucketCommand({ Bucket })),
    put: (Bucket, { key, body }) => s3.send(new PutObjectCommand({ Bucket, Key: key, Body: body })),
    table: async (DatabaseName, Name) => (await glue.send(new GetTableCommand({ DatabaseName, Name }))).Table,
    deleteDatabase: (Name) => glue.send(new DeleteDatabaseCommand({ Name })),
    close() {
      glue.destroy();
      s3.destroy();
    },
  };
}
