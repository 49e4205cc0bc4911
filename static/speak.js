// Speaks a word with the Web Speech API. The buttons stay hidden unless it has a voice for the dictionary's language.
const root = document.documentElement;
const accentSelect = document.querySelector("#accent select");
const language = root.dataset.speaks.split("-")[0];
const getLanguageTag = (voice) => voice.lang.replace("_", "-");
const SPEECH_RATE = 0.85;

function listVoices() {
  const voices = speechSynthesis.getVoices().filter((voice) => getLanguageTag(voice).split("-")[0] === language);
  // A remote voice sends the word to a server, so a local voice is always preferred, whatever its accent.
  return voices.some((voice) => voice.localService) ? voices.filter((voice) => voice.localService) : voices;
}

function updateControls() {
  const tags = listVoices().map(getLanguageTag);
  root.classList.toggle("speaks", tags.length > 0);
  accentSelect.parentElement.hidden = ![...accentSelect.options].every((option) => tags.includes(option.value));
}

function speakText(text) {
  const voice = listVoices().find((candidate) => getLanguageTag(candidate) === accentSelect.value) ?? listVoices()[0];
  speechSynthesis.cancel();
  speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(text), { voice, lang: voice.lang, rate: SPEECH_RATE }));
}

if (window.speechSynthesis) {
  accentSelect.value = /^en-(GB|IE|AU|NZ|ZA|IN)/.test(navigator.language) ? "en-GB" : "en-US";
  try {
    accentSelect.value = localStorage.getItem("accent") ?? accentSelect.value;
    accentSelect.addEventListener("change", () => localStorage.setItem("accent", accentSelect.value));
  } catch {
    // The browser may deny access to localStorage. The choice then lasts for one page.
  }
  updateControls();
  speechSynthesis.addEventListener?.("voiceschanged", updateControls);
  document.addEventListener("click", ({ target }) => target.dataset?.say && speakText(target.dataset.say));
}
