// Applies the easy-reading setting. It runs before the first paint, so that the font does not visibly change.
(() => {
  const VISIBLE_SUGGESTION_COUNT = 3;
  const root = document.documentElement;
  try {
    root.classList.toggle("easy", localStorage.getItem("easy") === "1");
  } catch {
    // The browser may deny access to localStorage. The setting then lasts for one page.
  }

  // Hides all but the first suggestions in easy-reading mode, and adds a button that shows the rest.
  function collapseSuggestions(list) {
    const expandButton = Object.assign(document.createElement("button"), { type: "button", textContent: "More choices" });
    expandButton.className = "quiet more-choices";
    list.classList.add("shortened");
    list.after(expandButton);
    expandButton.addEventListener("click", () => {
      list.classList.remove("shortened");
      list.children[VISIBLE_SUGGESTION_COUNT].querySelector("a").focus();
      expandButton.remove();
    });
  }

  addEventListener("DOMContentLoaded", () => {
    const button = document.getElementById("easy");
    const updatePressedState = () => button.setAttribute("aria-pressed", String(root.classList.contains("easy")));
    button.hidden = false;
    updatePressedState();
    button.addEventListener("click", () => {
      const isEnabled = root.classList.toggle("easy");
      updatePressedState();
      try {
        localStorage.setItem("easy", isEnabled ? "1" : "");
      } catch {
        // As above.
      }
    });
    for (const list of document.querySelectorAll(".suggestions")) {
      if (list.children[VISIBLE_SUGGESTION_COUNT]) collapseSuggestions(list);
    }
  });
})();
