// Shows the selected word's senses without a page load, and adds arrow-key navigation. All logic is on the server.
const form = document.getElementById("reader");
const wordButtons = [...(form?.querySelectorAll("[name=at]") ?? [])];
const status = document.getElementById("status");
let currentWord = document.getElementById("tapped") ?? wordButtons[0];
let lastRequestedWord;

// Moves the roving tabindex to word. Only one word is a tab stop, so that Tab goes from it to its senses.
function focusWord(word) {
  currentWord.tabIndex = -1;
  currentWord = word;
  currentWord.tabIndex = 0;
  currentWord.focus();
}

// Calls updatePage and keeps the current word still in the viewport. Removing a panel above it would otherwise shift it.
function preserveScrollPosition(updatePage) {
  const top = currentWord.getBoundingClientRect().top;
  updatePage();
  scrollBy(0, currentWord.getBoundingClientRect().top - top);
}

// Replaces the panel of senses, or removes it if panel is null, and highlights the words at selectedOffsets.
function showPanel(panel, selectedOffsets = []) {
  preserveScrollPosition(() => {
    document.getElementById("meaning")?.remove();
    for (const word of wordButtons) word.classList.toggle("chosen", selectedOffsets.includes(word.value));
    if (panel) currentWord.parentElement.after(panel);
  });
  const lines = panel ? [...panel.querySelectorAll("h2, p")] : [];
  status.textContent = lines.map((line) => line.textContent.trim()).join(" ");
  // Scroll the panel into view, but not so far that the word leaves the viewport.
  const overflowPixels = (panel?.getBoundingClientRect().bottom ?? 0) - innerHeight + 12;
  if (overflowPixels > 0) scrollBy(0, Math.min(overflowPixels, currentWord.getBoundingClientRect().top - 3 * currentWord.offsetHeight));
}

async function fetchSenses(word) {
  const formData = new FormData(form);
  formData.set("at", word.value);
  lastRequestedWord = word;
  const response = await fetch(form.action, { method: "POST", body: formData });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!response.ok) throw new Error(response.statusText);
  if (lastRequestedWord !== word) return;
  focusWord(word);
  const selectedOffsets = [...page.querySelectorAll(".chosen")].map((button) => button.value);
  showPanel(page.getElementById("meaning"), selectedOffsets);
}

function showRequestError() {
  const panel = Object.assign(document.createElement("section"), { id: "meaning", className: "tapped" });
  panel.append(Object.assign(document.createElement("p"), { textContent: "The site could not be reached. Try again." }));
  showPanel(panel);
}

// Returns the horizontally nearest word on the next line (direction 1) or the previous line (direction -1), if any.
function findWordOnAdjacentLine(direction) {
  const currentRect = currentWord.getBoundingClientRect();
  let nearest;
  for (let index = wordButtons.indexOf(currentWord) + direction; wordButtons[index]; index += direction) {
    const { top, left } = wordButtons[index].getBoundingClientRect();
    if (Math.abs(top - currentRect.top) < currentRect.height / 2) continue;
    if (nearest && Math.abs(top - nearest.top) >= currentRect.height / 2) break;
    if (!nearest || Math.abs(left - currentRect.left) < Math.abs(nearest.left - currentRect.left)) nearest = { top, left, word: wordButtons[index] };
  }
  return nearest?.word;
}

const TARGET_FINDERS_BY_KEY = {
  ArrowRight: () => wordButtons[wordButtons.indexOf(currentWord) + 1],
  ArrowLeft: () => wordButtons[wordButtons.indexOf(currentWord) - 1],
  ArrowDown: () => findWordOnAdjacentLine(1),
  ArrowUp: () => findWordOnAdjacentLine(-1),
  Home: () => wordButtons[0],
  End: () => wordButtons.at(-1),
};

if (form) {
  for (const word of wordButtons) word.tabIndex = word === currentWord ? 0 : -1;
  const keyboardHint = Object.assign(document.createElement("span"), { className: "keys" });
  keyboardHint.textContent = " Or move with the arrow keys, and press Enter.";
  document.getElementById("how").append(keyboardHint);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    focusWord(event.submitter);
    fetchSenses(event.submitter).catch(showRequestError);
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      currentWord.focus();
      showPanel(null);
    } else if (event.target === currentWord && event.key in TARGET_FINDERS_BY_KEY && !event.altKey && !event.metaKey) {
      event.preventDefault();
      focusWord(TARGET_FINDERS_BY_KEY[event.key]() ?? currentWord);
    }
  });
}
