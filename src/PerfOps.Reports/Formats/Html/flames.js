for (const section of document.querySelectorAll('.flames')) {
  const search = section.querySelector('input');
  search.parentElement.hidden = false;
  search.addEventListener('input', () => {
    const wanted = search.value.toLowerCase();
    for (const label of section.querySelectorAll('.frame > span')) {
      label.classList.toggle('found', wanted !== '' && label.textContent.toLowerCase().includes(wanted));
    }
  });
  section.addEventListener('click', ({ target }) => {
    if (!target.matches('.frame > span')) return;
    target.closest('details').querySelectorAll('.zoomed').forEach((frame) => frame.classList.remove('zoomed'));
    for (let frame = target.parentElement; frame; frame = frame.parentElement.closest('.frame')) {
      frame.classList.add('zoomed');
    }
  });
}
