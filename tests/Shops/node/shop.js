// A shop over PostgreSQL. The file "fault" in the current folder names the regression that it has.
const crypto = require('crypto');
const fs = require('fs');
const express = require('express');
const { Pool } = require('pg');

const fault = fs.readFileSync('fault', 'utf8').trim();
const pool = new Pool({ connectionString: process.env.SHOP_URL });
const names = Array.from({ length: 50 }, (_, index) => `Product ${index + 1}`);
const app = express();

function rank() {
  let score = 1;
  for (let step = 0; step < 200000; step++) score = (score * 31 + step) % 1000003;
  return score;
}

function fingerprint() {
  return crypto.pbkdf2Sync('password', 'salt', 2000, 32, 'sha256');
}

app.get('/health', (_, reply) => reply.send('ok'));
app.get('/stock/:product', (request, reply) => reply.json(request.params.product % 7));

app.get('/orders/:customer', async (request, reply) => {
  const { rows: orders } = await pool.query('select id, total from orders where customer = $1', [request.params.customer]);
  const ids = orders.map((order) => order.id);
  const lines = [];
  for (const some of fault === 'n-plus-one' ? ids.map((id) => [id]) : [ids]) {
    lines.push(...(await pool.query('select order_id, product, quantity from lines where order_id = any($1)', [some])).rows);
  }
  if (fault === 'added-call') await (await fetch(`http://${request.headers.host}/stock/1${request.params.customer}`)).text();
  reply.json({ orders, lines });
});

app.get('/customers/:id', async (request, reply) => {
  const column = fault === 'lost-index' ? 'lower(email)' : 'email';
  const { rows } = await pool.query(`select id, name from customers where ${column} = 'user${Number(request.params.id)}@example.com'`);
  if (fault === 'hashing') fingerprint();
  reply.json(rows);
});

app.get('/products', (_, reply) => {
  if (fault === 'hot-loop') rank();
  reply.json(names);
});

// OpenTelemetry's agent takes SIGTERM for itself, and leaves the process running.
process.on('SIGTERM', () => process.exit());
app.listen(process.env.PORT, '127.0.0.1');
