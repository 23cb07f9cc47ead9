// Cleans up after a sandbox. Its owner writes the live process groups, as a JSON line, whenever they change.
// Input ends when the owner asks for that or dies, by whatever signal.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';

let groups = [];
for await (const line of createInterface({ input: process.stdin })) groups = JSON.parse(line);

for (const group of groups) {
  try {
    process.kill(-group, 'SIGKILL');
  } catch (error) {
    // The group has ended by itself. macOS says EPERM of one that holds only zombies.
    if (error.code !== 'ESRCH' && error.code !== 'EPERM') throw error;
  }
}
rmSync(process.argv[2], { recursive: true, force: true, maxRetries: 10 });
