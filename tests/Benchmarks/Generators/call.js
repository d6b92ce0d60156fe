// The step of call.perf.psd1, for k6.
import { check } from 'k6';
import grpc from 'k6/net/grpc';

const client = new grpc.Client();
client.load(['../../NodeServer/protos'], 'shop/orders.proto');

export default function () {
    if (__ITER === 0) {
        client.connect(__ENV.BASE.replace('http://', ''), { plaintext: true });
    }
    const reply = client.invoke('shop.Orders/Get', { orderId: __VU, note: 'hello' });
    check(reply, { note: ({ message }) => message.note === 'hello' });
}
