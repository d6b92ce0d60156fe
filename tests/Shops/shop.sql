create table customers as select id, 'Customer ' || id as name, 'user' || id || '@example.com' as email from generate_series(1, 20000) id;
create table orders as select id, id % 200 + 1 as customer, id * 7919 % 10007 as total from generate_series(1, 2000) id;
create table lines as select id % 2000 + 1 as order_id, 'Product ' || id % 97 as product, id % 5 + 1 as quantity from generate_series(1, 6000) id;
create index on customers (email);
create index on orders (customer);
create index on lines (order_id);
create extension pg_stat_statements;
analyze;
