// What may stand between the program and AWS: TLS under a private authority, and a proxy. All of it is on loopback.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { join } from 'node:path';
import tls from 'node:tls';

/** Makes an authority, and a certificate from it for these names. It needs the openssl command. */
export function createAuthority(folder, names) {
  const request = (name, ...more) => {
    const key = [
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:prime256v1',
      '-nodes',
      '-keyout',
      `${name}.key`,
    ];
    const certificate = ['-x509', '-days', '2', '-subj', `/CN=${name}`, '-out', `${name}.pem`];
    execFileSync('openssl', ['req', ...key, ...certificate, ...more], { cwd: folder, stdio: 'pipe' });
  };
  request('authority');
  const alternatives = `subjectAltName=${names.map((name) => `DNS:${name}`).join(',')}`;
  request('server', '-CA', 'authority.pem', '-CAkey', 'authority.key', '-addext', alternatives);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  return {
    path: join(folder, 'authority.pem'),
    pem: read('authority.pem'),
    server: { key: read('server.key'), cert: read('server.pem') },
  };
}

function relay(socket, port) {
  const onward = net.connect(port, '127.0.0.1');
  onward.on('error', () => socket.destroy());
  socket
    .on('close', () => onward.destroy())
    .pipe(onward)
    .pipe(socket);
}

async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** Serves TLS in front of a loopback port. */
export function startTls(authority, port) {
  return listen(
    tls.createServer(authority.server, (socket) =>
      relay(
        socket.on('error', () => {}),
        port,
      ),
    ),
  );
}

/**
 * A CONNECT proxy that leads to loopback alone, whatever host is asked for: `ports` maps the port that is asked for
 * to one here. `tunnels` lists what was asked for. `answer` can be set to another status, or to 'nothing'.
 */
export async function startProxy(ports) {
  const proxy = { tunnels: [], answer: 200 };
  const server = http.createServer().on('connect', ({ url, headers }, socket) => {
    proxy.tunnels.push({ target: url, authorization: headers['proxy-authorization'] });
    if (proxy.answer === 'nothing') return;
    const port = ports[url.split(':').at(-1)];
    if (proxy.answer !== 200 || !port) {
      return void socket.end(`HTTP/1.1 ${port ? proxy.answer : 403} No\r\n\r\n`);
    }
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    relay(socket, port);
  });
  return Object.assign(proxy, await listen(server));
}
