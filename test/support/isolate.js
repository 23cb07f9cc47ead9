import { isolatedEnvironment } from '../../tools/rig/environment.js';

// Runs before every test file, so a client made with defaults cannot reach a real account or cluster.
const isolated = isolatedEnvironment();
for (const name of Object.keys(process.env)) delete process.env[name];
Object.assign(process.env, isolated);
