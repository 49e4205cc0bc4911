// Opens and closes a branch of the hyponym tree without leaving the page. Each toggle is also a working link.
document.addEventListener("click", async (event) => {
  const toggle = event.target.closest("a.toggle");
  if (!toggle || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const section = toggle.closest("section");
  const synsetId = toggle.parentElement.dataset.synset;
  try {
    const response = await fetch(toggle.href);
    if (!response.ok) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // Every link's URL lists the open branches, so the whole container is replaced.
    document.querySelector(".columns").replaceWith(page.querySelector(".columns"));
    history.replaceState(null, "", toggle.href);
    document.getElementById(section.id).querySelector(`[data-synset="${CSS.escape(synsetId)}"] > .toggle`)?.focus({ preventScroll: true });
  } catch {
    location.assign(toggle.href);
  }
});
