// Turns the search box into a combobox with a list of completions. Without this script it is a plain text field.
const DEBOUNCE_MS = 80;
const input = document.querySelector("input[data-complete]");
if (input) installCombobox(input);

function installCombobox(input) {
  const list = Object.assign(document.createElement("ul"), { id: "completions", hidden: true });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", "Completions");
  const status = Object.assign(document.createElement("span"), { className: "unseen" });
  status.setAttribute("role", "status");
  input.after(list, status);
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  let activeIndex = -1; // -1 if no option is active
  let debounceTimer;
  let abortController;
  showCompletions([]);

  function showCompletions(words) {
    list.replaceChildren(...words.map((word, optionIndex) => {
      const option = Object.assign(document.createElement("li"), { id: `completion-${optionIndex}`, textContent: word });
      option.setAttribute("role", "option");
      return option;
    }));
    list.hidden = !words.length;
    input.setAttribute("aria-expanded", String(!list.hidden));
    status.textContent = words.length ? `Completions: ${words.length}` : "";
    activateOption(-1);
  }

  function activateOption(index) {
    activeIndex = index;
    [...list.children].forEach((option, optionIndex) => option.setAttribute("aria-selected", String(optionIndex === index)));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function cancelRequest() {
    clearTimeout(debounceTimer);
    abortController?.abort();
  }

  function closeList() {
    cancelRequest();
    showCompletions([]);
  }

  async function fetchCompletions() {
    if (!input.value.trim()) return closeList();
    abortController = new AbortController();
    try {
      const query = new URLSearchParams({ q: input.value, limit: 8 });
      const response = await fetch(`${input.dataset.complete}?${query}`, { signal: abortController.signal });
      showCompletions(response.ok ? (await response.json()).completions : []);
    } catch (error) {
      if (error.name !== "AbortError") showCompletions([]);
    }
  }

  function submitOption(option) {
    input.value = option.textContent;
    closeList();
    input.form.requestSubmit();
  }

  input.addEventListener("input", () => {
    cancelRequest();
    activateOption(-1);
    debounceTimer = setTimeout(fetchCompletions, DEBOUNCE_MS);
  });
  input.addEventListener("blur", closeList);
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const positionCount = list.children.length + 1; // each option, and none
    if (event.isComposing) return;
    if (step && list.hidden) fetchCompletions();
    else if (step) activateOption(((activeIndex + 1 + step + positionCount) % positionCount) - 1);
    else if (event.key === "Enter" && activeIndex >= 0) submitOption(list.children[activeIndex]);
    else if (event.key === "Escape") closeList();
    else return;
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the field
  list.addEventListener("click", (event) => event.target !== list && submitOption(event.target));
}
