// Submits the check form with fetch and updates the page from the response. All logic is on the server, as without scripts.
const form = document.getElementById("checker");
const [textArea, status, findings] = ["text", "status", "findings"].map((id) => document.getElementById(id));
const getOpenIssue = () => findings.querySelector("details[open]");
const SAVE_DEBOUNCE_MS = 400; // browsers limit how often the history may be written
let requestQueue = Promise.resolve();
let saveTimer;
let lastServerText = textArea.value; // the text of the last response; any difference from it was typed since

const captureState = () => ({ text: textArea.value, status: status.textContent, findings: findings.innerHTML });
const saveState = () => history.replaceState(captureState(), "");

function restoreState(state) {
  if (!state) return;
  clearTimeout(saveTimer);
  replaceText(state.text);
  showStatus(state.status);
  findings.innerHTML = state.findings;
}

function showStatus(message, isError = false) {
  status.textContent = message;
  status.classList.toggle("note", isError);
}

// Replaces only the range that differs, which preserves the caret and the scroll position.
function replaceText(text) {
  const oldText = textArea.value;
  const scrollTop = textArea.scrollTop;
  const maxCommonLength = Math.min(oldText.length, text.length);
  let prefixLength = 0;
  let suffixLength = 0;
  while (prefixLength < maxCommonLength && oldText[prefixLength] === text[prefixLength]) prefixLength++;
  while (suffixLength < maxCommonLength - prefixLength && oldText.at(-1 - suffixLength) === text.at(-1 - suffixLength)) suffixLength++;
  if (oldText !== text) textArea.setRangeText(text.slice(prefixLength, text.length - suffixLength), prefixLength, oldText.length - suffixLength, "preserve");
  textArea.scrollTop = scrollTop;
  lastServerText = text;
}

// Posts formData and returns the parsed page. If the text changes during the request, the response is stale, so it retries.
async function postForm(formData) {
  for (;;) {
    const sentText = textArea.value;
    formData.set("text", sentText);
    const response = await fetch(form.action, { method: "POST", body: formData });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (textArea.value === sentText) return { page, ok: response.ok };
  }
}

// Submits the action of the button buttonId and renders the response. Focus falls back to the issue at issueIndex.
async function submitAction(formData, buttonId, issueIndex) {
  formData.set("reading", form.elements.reading?.value ?? ""); // a thorough result may have arrived since the click
  const { page, ok } = await postForm(formData);
  const newStatus = page.getElementById("status");
  if (!ok) return showStatus((newStatus ?? page.querySelector("main p") ?? page.body).textContent, true);
  const { scrollX, scrollY } = window;
  const hadFocus = findings.contains(document.activeElement);
  const openSpan = getOpenIssue()?.querySelector(".ignore").value;
  if (buttonId !== "read") saveState();
  replaceText(page.getElementById("text").value);
  showStatus(newStatus.textContent, newStatus.classList.contains("note"));
  findings.innerHTML = page.getElementById("findings").innerHTML;
  if (buttonId === "read") saveState();
  else history.pushState(captureState(), "");
  // A thorough result may arrive while an issue is expanded. That issue stays expanded.
  const reopenedIssue = buttonId === "read" && openSpan && findings.querySelector(`.ignore[value="${openSpan}"]`)?.closest("details");
  if (reopenedIssue) reopenedIssue.open = true;
  const issueMarkers = [...findings.querySelectorAll("summary")];
  const nearestMarker = issueMarkers[issueIndex] ?? issueMarkers.at(-1);
  const focusTarget =
    (reopenedIssue && reopenedIssue.firstChild) ||
    (document.getElementById(buttonId) ?? nearestMarker ?? findings.querySelector("#undo"));
  if (hadFocus) (focusTarget ?? document.getElementById("check")).focus({ preventScroll: true });
  scrollTo(scrollX, scrollY);
  if (buttonId === "check") status.scrollIntoView({ block: matchMedia("(max-width: 52rem)").matches ? "start" : "nearest" });
  requestThoroughCheck();
}

// Submits the thorough check automatically if the page shows the quick check of a long text.
function requestThoroughCheck() {
  const button = findings.querySelector("[data-by-itself]");
  if (!button) return;
  button.previousElementSibling.textContent = button.dataset.byItself;
  button.after(document.createElement("progress"));
  button.hidden = true;
  form.requestSubmit(button);
}

async function copyText() {
  try {
    await navigator.clipboard.writeText(textArea.value);
  } catch {
    textArea.select(); // the Clipboard API is unavailable without HTTPS
    if (!document.execCommand("copy")) return showStatus("Your text is selected. Now copy it.");
  }
  showStatus("Copied.");
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const button = event.submitter;
  if (button?.id === "copy") return copyText();
  const issueIndex = [...findings.querySelectorAll("details")].indexOf(button?.closest("details"));
  const formData = new FormData(form);
  if (button?.name) formData.set(button.name, button.value);
  getOpenIssue()?.querySelector("summary").focus({ preventScroll: true });
  getOpenIssue()?.removeAttribute("open");
  form.setAttribute("aria-busy", "true");
  requestQueue = requestQueue
    .then(() => submitAction(formData, button?.id, Math.max(issueIndex, 0)))
    .catch(() => showStatus("The site could not be reached. Your text is still here; try again.", true))
    .finally(() => form.removeAttribute("aria-busy"));
});

textArea.addEventListener("input", () => {
  clearTimeout(saveTimer);
  saveTimer = setTimeout(saveState, SAVE_DEBOUNCE_MS);
});
textArea.addEventListener("change", saveState);
textArea.addEventListener("keydown", (event) => {
  const undoButton = document.getElementById("undo");
  if (!undoButton || event.key !== "z" || !(event.ctrlKey || event.metaKey) || textArea.value !== lastServerText) return;
  event.preventDefault();
  undoButton.click();
});
addEventListener("beforeunload", saveState);
// Back and Forward step through the corrections, but never discard text that was typed since the last response.
addEventListener("popstate", (event) => (textArea.value === lastServerText ? restoreState(event.state) : saveState()));
if (performance.getEntriesByType("navigation")[0]?.type === "navigate") history.replaceState(null, "");
else if (history.state) restoreState(textArea.value ? { ...history.state, text: textArea.value } : history.state);

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  getOpenIssue()?.querySelector("summary").focus();
  getOpenIssue()?.removeAttribute("open");
});
document.addEventListener("click", (event) => {
  if (!event.target.closest(".marked details")) getOpenIssue()?.removeAttribute("open");
});
// On a narrow screen the corrections open in a bottom sheet, so the page scrolls to keep the word's sentence above it.
findings.addEventListener(
  "toggle",
  ({ target }) => {
    if (!target.open || !matchMedia("(max-width: 64rem)").matches) return;
    const wordRect = target.querySelector("summary").getBoundingClientRect();
    const panelTop = target.querySelector(".choices").getBoundingClientRect().top;
    if (wordRect.bottom > panelTop - 3 * wordRect.height) scrollBy(0, wordRect.top - panelTop / 2);
  },
  true,
);
