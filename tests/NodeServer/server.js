// Serves HTTP, WebSocket, SSE and gRPC on one loopback port, and counts what it is asked. GET /counts gives the counts.
// A second argument is a port for gRPC alone, which spares the benchmarks the hop from the first.
const http = require('http');
const net = require('net');
const grpc = require('@grpc/grpc-js');
const { ReflectionService } = require('@grpc/reflection');
const { loadSync } = require('@grpc/proto-loader');
const { WebSocketServer } = require('ws');

const [port, grpcPort = 0] = process.argv.slice(2).map(Number);
const counts = {};
const count = name => (counts[name] = (counts[name] ?? 0) + 1);
const sleep = ms => new Promise(resolve => setTimeout(resolve, ms));

async function stream(response, query) {
  const number = name => Number(query.get(name) ?? 0);
  response.writeHead(200, { 'Content-Type': 'text/event-stream' });
  response.write(': hello\n\n');
  await sleep(number('first'));
  for (let n = 1; n <= Number(query.get('events') ?? 3) && !response.destroyed; n++) {
    await sleep(n > 1 ? number('gap') : 0);
    response.write(`event: token\r\ndata: {"n":${n},\r\ndata: "text":"é"}\r\n\r\n`);
  }
  const ends = {
    done: () => response.end('data: [DONE]\n\n'),
    error: () => response.end('data: {"error":"busy"}\n\ndata: [DONE]\n\n'),
    early: () => response.end(),
    broken: () => response.socket.end(),
    stall: () => {},
  };
  ends[query.get('end') ?? 'done']();
}

const polls = new Map();
const web = http.createServer(async (request, response) => {
  const url = new URL(request.url, 'http://localhost');
  const [, route, id] = url.pathname.split('/');
  const json = value => response.setHeader('Content-Type', 'application/json').end(JSON.stringify(value));
  let body = '';
  for await (const chunk of request) body += chunk;
  if (route === 'counts') return json(counts);
  count(`${request.method} ${route}`);
  if (route === 'login') {
    response.writeHead(200, { 'Content-Type': 'text/html', 'Set-Cookie': 'sid=s3cr3t-of-the-session' });
    return response.end('<form><input type="hidden" name="csrf" value="form-1"></form>');
  }
  if (route === 'orders' && !id) {
    const { qty } = JSON.parse(body);
    response.statusCode = typeof qty === 'number' ? 201 : 400;
    polls.set(String(99 + counts['POST orders']), 0);
    return json({ id: 99 + counts['POST orders'], total: qty * 3, lines: [{ id: 1 }, { id: 2 }] });
  }
  if (route === 'orders') {
    polls.set(id, polls.get(id) + 1);
    return json({ state: polls.get(id) < 3 ? 'open' : 'done' });
  }
  return route === 'complete' ? stream(response, url.searchParams) : json({});
});

new WebSocketServer({ server: web, path: '/chat' }).on('connection', (socket, request) => {
  count('ws open');
  if (request.headers.cookie) count('ws cookie');
  socket.on('error', () => count('ws error'));
  socket.on('close', code => count(`ws closed ${code}`));
  socket.on('message', async (data, isBinary) => {
    count('ws message');
    const [word, argument] = data.toString().split(' ');
    if (isBinary) return socket.send(Buffer.from([0xff, ...data]));
    if (word === 'ping') return socket.send(`pong ${argument}`);
    if (word === 'close') return socket.close(Number(argument));
    if (word === 'drop') return socket.terminate();
    if (word === 'large') return socket.send('x'.repeat(Number(argument)));
    if (word === 'slow') return socket.send('wait'), await sleep(Number(argument)), socket.send('late');
    if (word === 'bye') return socket.send('bye'), socket.close(Number(argument));
    if (word === 'ticks') {
      for (let n = 1; n <= Number(argument); n++) await sleep(20), socket.send(JSON.stringify({ n }));
    } else if (word !== 'quiet') {
      socket.send(data.toString());
    }
  });
});

const definition = loadSync(['health.proto', 'shop/orders.proto'], { includeDirs: [`${__dirname}/protos`] });
const services = grpc.loadPackageDefinition(definition);
const rpc = new grpc.Server();
new ReflectionService(definition).addToServer(rpc);
rpc.addService(services.grpc.health.v1.Health.service, {
  Check: (_, answer) => (count('grpc Check'), answer(null, { status: 1 })),
});
rpc.addService(services.shop.Orders.service, {
  Get: async (call, answer) => {
    count('grpc Get');
    const { request } = call;
    if (request.delayMs) await sleep(request.delayMs);
    const trailers = new grpc.Metadata();
    trailers.set('x-tenant', call.metadata.get('x-tenant')[0] ?? 'none');
    trailers.set('x-has-deadline', String(call.getDeadline() !== Infinity));
    answer(request.code ? { code: request.code, details: 'as asked' } : null, request, trailers);
  },
  Watch: async call => {
    count('grpc Watch');
    const { request } = call;
    for (let orderId = 1; orderId <= request.count && !call.cancelled; orderId++) {
      await sleep(request.delayMs ?? 0);
      call.write({ orderId });
    }
    if (request.code) call.emit('error', { code: request.code, details: 'as asked' });
    else if (request.note !== 'stall') call.end();
  },
});

rpc.bindAsync(`127.0.0.1:${grpcPort}`, grpc.ServerCredentials.createInsecure(), (_, rpcPort) => {
  const route = socket => {
    socket.on('error', () => {});
    socket.once('data', start => {
      socket.pause().unshift(start);
      if (start.toString('latin1').startsWith('PRI')) {
        const inner = net.connect({ port: rpcPort, host: '127.0.0.1', noDelay: true });
        socket.pipe(inner.on('error', () => socket.destroy())).pipe(socket);
      } else {
        web.emit('connection', socket);
        socket.resume();
      }
    });
  };
  net.createServer({ noDelay: true }, route).listen({ port, host: '127.0.0.1', backlog: 8192 });
});
