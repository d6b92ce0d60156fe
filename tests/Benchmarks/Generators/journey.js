// The steps of journey.perf.psd1, for k6.
import http from 'k6/http';

export default function () {
    const body = JSON.stringify({ user: `user${__VU}`, password: 'secret' });
    const token = http.post(`${__ENV.BASE}/login`, body, { headers: { 'Content-Type': 'application/json' } }).json('token');
    http.get(`${__ENV.BASE}/account`, { headers: { Authorization: `Bearer ${token}` } });
}
