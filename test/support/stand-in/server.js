import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { AwsError } from './aws-error.js';
import { accessKeyOf, hasValidSignature } from './signature.js';

function readBody(incoming) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    incoming.on('data', (chunk) => chunks.push(chunk));
    incoming.on('end', () => resolve(Buffer.concat(chunks)));
    incoming.on('error', reject);
  });
}

function serviceName({ method, url, headers }) {
  if (headers['x-amz-target']) return 'glue';
  return method === 'POST' && url === '/' ? 'sts' : 's3';
}

function authenticate(message, { operation }, service, { services, settings }) {
  const needsSignature = settings.verifySignatures && operation !== 'AssumeRoleWithWebIdentity';
  if (needsSignature && !hasValidSignature(message, serviceName(message))) {
    throw new AwsError(service.codes.signature, 'The request signature we calculated does not match yours.');
  }
  if (services.sts.session(accessKeyOf(message))?.expires <= Date.now()) {
    throw new AwsError(service.codes.expired, 'The security token included in the request is expired');
  }
}

function applyWithFault(service, request, fault) {
  const fails = fault.throttle || fault.error || fault.hang || fault.drop === true;
  const reply = !fails || fault.apply ? service.apply(request, fault) : undefined;
  if (fault.throttle) throw new AwsError(service.codes.throttle, 'Rate exceeded');
  if (fault.error) throw new AwsError(fault.error, fault.message, fault.status);
  return reply;
}

async function answer(message, context) {
  const { services, traffic, settings } = context;
  const name = serviceName(message);
  const service = services[name];
  let fault = {};
  try {
    const roleArn = services.sts.session(accessKeyOf(message))?.roleArn;
    const request = { service: name, ...service.parse(message), ...(roleArn && { roleArn }) };
    traffic.record(request);
    const delay = settings.latency[service.latencyKind?.(request)];
    if (delay) await sleep(delay);
    authenticate(message, request, service, context);
    fault = await traffic.faultFor(request);
    return { fault, reply: applyWithFault(service, request, fault) };
  } catch (error) {
    // A bug in a hook or in the stand-in must show: a 400 is not retried.
    const reported = error instanceof AwsError ? error : new AwsError('StandInBug', error.stack);
    return { fault, reply: service.errorReply(reported) };
  }
}

function send(response, { status = 200, headers, body = '' }, fault) {
  response.writeHead(status, { 'content-length': Buffer.byteLength(body), ...headers });
  if (fault.drop !== 'mid-body') return response.end(body);
  const bytes = Buffer.from(body);
  response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
}

async function serve(incoming, response, context) {
  const { method, url, headers } = incoming;
  const { reply, fault } = await answer({ method, url, headers, body: await readBody(incoming) }, context);
  if (fault.drop === true) response.destroy();
  else if (!fault.hang) send(response, reply, fault);
}

/**
 * Serves each service's `parse(message)`, `apply(request, fault)` and `errorReply(error)` on a free loopback port.
 */
export async function listen(context) {
  // Idle connections stay open: on a loaded machine, closing one races with its reuse.
  const server = createServer({ keepAliveTimeout: 0 }, (incoming, response) => {
    serve(incoming, response, context).catch(() => response.destroy());
  });
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');
  return {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
