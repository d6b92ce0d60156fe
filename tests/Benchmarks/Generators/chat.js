// The step of chat.perf.psd1, for k6: each user keeps one connection, and sends again when its answer has come.
import { Counter, Trend } from 'k6/metrics';
import ws from 'k6/ws';

const trips = new Counter('trips');
const tripTime = new Trend('trip_time', true);

export default function () {
    const end = Date.now() + __ENV.SECONDS * 1000;
    ws.connect(`${__ENV.BASE.replace('http', 'ws')}/chat`, socket => {
        let number = 0;
        let sent;
        const send = () => {
            sent = Date.now();
            socket.send(`ping ${++number}`);
        };
        socket.on('open', send);
        socket.on('message', text => {
            if (text.includes('pong')) {
                trips.add(1);
                tripTime.add(Date.now() - sent);
                sent < end ? send() : socket.close();
            }
        });
    });
}
