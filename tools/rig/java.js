import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { probeCommand } from './command.js';

const VERSION = 25;
const LINUX_HOMES = '/usr/lib/jvm';

/** The `java` of a full JDK that can run Trino. It is often installed without being the default. */
export async function findJava() {
  const homes = [
    process.env.JAVA_HOME,
    ...(existsSync(LINUX_HOMES) ? readdirSync(LINUX_HOMES).map((name) => join(LINUX_HOMES, name)) : []),
    (await probeCommand('/usr/libexec/java_home', ['-v', String(VERSION)]))?.trim(),
  ];
  for (const java of [...homes.filter(Boolean).map((home) => join(home, 'bin/java')), 'java']) {
    const modules = await probeCommand(java, ['--list-modules']);
    if (modules?.includes(`jdk.compiler@${VERSION}`)) return java;
  }
  throw new Error(`Trino needs JDK ${VERSION}, and none was found. Install one and point JAVA_HOME at it.`);
}
