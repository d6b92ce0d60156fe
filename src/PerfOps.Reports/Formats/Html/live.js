// Follows a run. The server answers when there is news, so the page needs no timer, which a hidden tab would slow down.
const main = document.querySelector('main');
const notice = document.getElementById('lost');

// Brings an element up to date in place, so that the scroll position and the focus stay. What holds selected text waits.
function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  const selection = getSelection();
  if (!selection.isCollapsed && old.matches('table, p, li, figure, .tiles > div') && selection.containsNode(old, true)) {
    old.classList.add('held');
    return;
  }
  [...old.attributes].filter(({ name }) => !fresh.hasAttribute(name)).forEach(({ name }) => old.removeAttribute(name));
  [...fresh.attributes].filter(({ name, value }) => old.getAttribute(name) !== value)
    .forEach(({ name, value }) => old.setAttribute(name, value));
  const ids = new Set([...fresh.children].map((child) => child.id));
  [...old.children].filter((child) => child.id && !ids.has(child.id)).forEach((child) => child.remove());
  let place = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const known = child.id ? [...old.children].find((other) => other.id === child.id) : null;
    while (known && place && place !== known && !place.id) {
      place = place.nextSibling;
      (place?.previousSibling ?? old.lastChild).remove();
    }
    if (place && place.nodeName === child.nodeName && place.id === child.id) {
      patch(place, child);
      place = place.nextSibling;
    } else {
      known?.remove();
      old.insertBefore(child, place);
    }
  }
  while (place) {
    const next = place.nextSibling;
    place.remove();
    place = next;
  }
}

function showState(isLost) {
  notice.hidden = !isLost;
  if (isLost) main.querySelector('.badge').textContent = 'Disconnected';
  document.title = main.querySelector('h1').textContent;
}

async function follow() {
  for (let failures = 0; !main.querySelector('[data-final]');) {
    try {
      const reply = await fetch('/next', { signal: AbortSignal.timeout(20000) });
      if (!reply.ok) throw new Error();
      const fresh = Object.assign(document.createElement('main'), { innerHTML: await reply.text() });
      if (fresh.querySelector('[data-final]')) main.replaceChildren(...fresh.childNodes);
      else patch(main, fresh);
      failures = 0;
    } catch {
      failures++;
      await new Promise((resume) => setTimeout(resume, Math.min(250 * failures, 2000)));
    }
    showState(failures >= 3);
  }
  enhance();
}

follow();
