"""The site in Chromium, served by `wordmeant serve`."""

import json
import os
import re
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.helpers import (
    find_free_port,
    mark_expected_failure,
    needs_encoder,
    needs_masked_lm,
    run_server,
    skip_missing_dependency,
)

BROWSER_COMMANDS = (os.environ.get("WORDMEANT_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
CHROMIUM_PATH = next(filter(None, map(shutil.which, BROWSER_COMMANDS)), None)
expect.set_options(timeout=30_000)
with_and_without_javascript = pytest.mark.parametrize(
    "has_javascript", [True, False], ids=["with JavaScript", "without"]
)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM_PATH:
        skip_missing_dependency("needs Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM_PATH, args=["--disable-background-networking"])


@pytest.fixture(scope="module")
def site_url(browser, wordnet_database_path):
    """Run `wordmeant serve` on a free loopback port, and yield its base URL."""
    port = find_free_port()
    command = ["-c", "from webapp.command import main; main()", "serve", "--port", str(port)]
    with run_server(
        command, f"http://127.0.0.1:{port}", env=os.environ | {"WORDMEANT_HOME": str(wordnet_database_path.parent)}
    ):
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def open_page(browser, site_url):
    """Yield a function that opens a page. A script error or a Content Security Policy violation fails the test."""
    contexts = []
    errors = []

    def open_in_new_context(path, **options):
        contexts.append(browser.new_context(base_url=site_url, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: "Content Security" in message.text and errors.append(message.text))
        page.goto(path)
        return page

    yield open_in_new_context
    for context in contexts:
        context.close()
    assert not errors


def focus_by_tabbing(page, target):
    """Press Tab until the locator `target` has focus."""
    expect(target).to_be_visible()
    for _ in range(120):
        if target.and_(page.locator(":focus")).count():
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab did not move the focus to {target}")


def activate_by_keyboard(page, target):
    focus_by_tabbing(page, target)
    page.keyboard.press("Enter")


@with_and_without_javascript
def test_search_refine_and_browse_by_keyboard(open_page, has_javascript):
    page = open_page("/", java_script_enabled=has_javascript)
    focus_by_tabbing(page, page.get_by_label("Word to look up"))
    page.keyboard.type("conibation\n")
    focus_by_tabbing(page, page.get_by_label("Add a related word"))
    page.keyboard.type("donation\n")
    expect(page.locator(".why").first).to_contain_text("donation")
    activate_by_keyboard(page, page.get_by_role("link", name="contribution", exact=True))
    expect(page.get_by_role("heading", name="The sense that fits")).to_be_visible()
    activate_by_keyboard(page, page.locator("li.matched .browse"))
    activate_by_keyboard(page, page.locator("#hypernym a").first)
    toggle = page.locator(".toggle").first
    activate_by_keyboard(page, toggle)
    expect(toggle).to_have_attribute("aria-expanded", "true")
    page.reload()
    expect(page.locator(".branch").first).to_be_visible()
    activate_by_keyboard(page, toggle)
    expect(page.locator(".branch")).to_have_count(0)


@with_and_without_javascript
def test_check_a_sentence_and_apply_a_suggestion(open_page, has_javascript):
    page = open_page("/check", java_script_enabled=has_javascript)
    page.get_by_label("Your text").fill("\n🙂 One line.\nI want a peice of cake")
    activate_by_keyboard(page, page.get_by_role("button", name="Check"))
    activate_by_keyboard(page, page.locator("summary"))
    activate_by_keyboard(page, page.get_by_role("button", name=re.compile("^piece .*part")))
    expect(page.get_by_text("Nothing more found")).to_be_visible()
    expect(page.get_by_label("Your text")).to_have_value("\n🙂 One line.\nI want a piece of cake")


def choose_correction(page, word, choice):
    """Expand the first issue for `word`, and click its button named `choice`."""
    page.locator("summary", has_text=word).first.click()
    page.locator("details[open]").get_by_role("button", name=choice).first.click()


@with_and_without_javascript
def test_edits_survive_corrections_undo_and_history_navigation(open_page, has_javascript):
    page = open_page("/check", java_script_enabled=has_javascript)
    text_field = page.get_by_label("Your text")
    status = page.locator("#status")
    text_field.fill("I want a peice of cake. Open the the door, xqzvkj.")
    page.get_by_role("button", name="Check").click()
    expect(status).to_contain_text("3 words")
    edited_text = "🙂 Hello!\nI really want a peice of cake. Open the the door, xqzvkj. Thank you."
    text_field.fill(edited_text)
    choose_correction(page, "peice", "piece")
    expect(text_field).to_have_value(edited_text.replace("peice", "piece"))
    text_field.fill(f"First. {text_field.input_value()}")
    page.get_by_role("button", name="Undo").click()
    expect(text_field).to_have_value(f"First. {edited_text}")
    choose_correction(page, "xqzvkj", "Ignore")
    expect(status).to_contain_text("Ignored “xqzvkj”. 2 words")
    page.get_by_role("button", name="Apply all").click()
    expect(status).to_contain_text("Nothing more found")
    corrected_text = f"First. {edited_text}".replace("peice", "piece").replace("the the", "the")
    expect(text_field).to_have_value(corrected_text)
    page.go_back()
    expect(text_field).to_have_value(f"First. {edited_text}")
    page.go_forward()
    expect(text_field).to_have_value(corrected_text)
    page.get_by_role("link", name="About").click()
    page.go_back()
    expect(text_field).to_have_value(corrected_text)
    expect(page.get_by_role("button", name="Undo")).to_be_visible()


@with_and_without_javascript
def test_applied_correction_stays_in_the_viewport(open_page, has_javascript):
    page = open_page("/check", java_script_enabled=has_javascript)
    lines = "The dog sat down.\n" * 60
    page.get_by_label("Your text").fill(f"{lines}I want a peice of cake.\n{lines}")
    page.get_by_role("button", name="Check").click()
    choose_correction(page, "peice", "piece")
    expect(page.locator("ins")).to_be_in_viewport()


@needs_masked_lm
def test_long_text_shows_quick_issues_while_the_thorough_check_runs(open_page):
    page = open_page("/check")
    pending_routes = []
    text = "The dog sat down.\n\n" * 70 + "I want a peice of cake.\n\nPlease bare with me."
    page.get_by_label("Your text").fill(text)
    page.route("**/check", lambda route: pending_routes.append(route))
    page.route("**/check", lambda route: route.continue_(), times=1)  # the last handler registered runs first
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator("summary")).to_have_text(["peice"])
    page.locator("summary").click()
    pending_routes[0].continue_()
    expect(page.locator("summary")).to_have_text(["peice", "bare"])
    expect(page.locator("details[open] summary")).to_have_text("peice")


@with_and_without_javascript
def test_corrections_do_not_cover_their_word_on_a_phone(open_page, has_javascript):
    page = open_page("/check", java_script_enabled=has_javascript, viewport={"width": 360, "height": 560})
    page.get_by_label("Your text").fill("The dog sat down.\n" * 12 + "I want a peice of cake.")
    page.get_by_role("button", name="Check").click()
    page.locator("summary").click()
    expect(page.locator(".choices")).to_be_in_viewport()
    page.wait_for_timeout(200)
    word, choices = (page.locator(part).bounding_box() for part in ("summary", ".choices"))
    assert word["y"] >= 0
    assert word["y"] + word["height"] <= choices["y"]


def test_check_form_handles_concurrent_typing_copying_and_errors(open_page):
    page = open_page("/check", permissions=["clipboard-read", "clipboard-write"])
    text_field = page.get_by_label("Your text")
    pending_routes = []
    text_field.fill("I want a peice of cake.")
    page.get_by_role("button", name="Check").click()
    page.route("**/check", lambda route: pending_routes.append(route), times=1)
    with page.expect_request("**/check"):
        choose_correction(page, "peice", "piece")
    text_field.fill("Yes. I want a peice of cake.")
    pending_routes[0].continue_()
    expect(text_field).to_have_value("Yes. I want a piece of cake.")
    page.get_by_role("button", name="Copy").click()
    expect(page.locator("#status")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()") == "Yes. I want a piece of cake."
    text_field.fill("Yes. I want a piece of cake. More.")
    page.go_back()
    page.reload()
    expect(text_field).to_have_value("Yes. I want a piece of cake. More.")
    text_field.fill("word " * 4001)
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#status")).to_contain_text("20,005 characters")
    text_field.fill("Yes. I want a piece of cake.")
    page.route("**/check", lambda route: route.abort())
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#status")).to_contain_text("could not be reached")
    expect(text_field).to_have_value("Yes. I want a piece of cake.")


@with_and_without_javascript
@pytest.mark.parametrize(
    ("query", "heading", "link"),
    [
        ("beautiful", "beautiful", "lovely"),
        ("definately", "Did you mean definitely?", "definitely"),
        ("conibation + donation", "Did you mean", "contribution"),
        ("somone who dosnt eat meat", "mean “someone who doesn't eat meat”", "vegetarian"),
        mark_expected_failure(
            "hot drink",
            "mean “hot drink”",
            "soft drink",
            reason="it is taken, by a little, for a misspelling of *soft drink*",
        ),
        ("red fruit", "mean “red fruit”", "breadfruit"),
        ("+ donation", "mean “donation”", "gift"),
        ("c?b?? + snake", "Words that fit c?b??", "cobra"),
        ("p_zz_e", "Words that fit p?zz?e", "puzzle"),
        ("dog.n.01", "dog, domestic dog", "domestic dog"),
    ],
)
def test_each_kind_of_query_leads_to_an_entry(open_page, has_javascript, query, heading, link):
    page = open_page("/", java_script_enabled=has_javascript)
    page.get_by_label("Word to look up").fill(query)
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "q=" in url)
    expect(page.get_by_role("heading", level=1)).to_contain_text(heading, timeout=1000)
    page.get_by_role("main").get_by_role("link", name=link, exact=True).first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text(link)


def test_description_with_a_pattern_opens_the_matching_sense(open_page):
    page = open_page("/?q=animal that flies at night")
    page.get_by_label("Add some letters").fill("b__")
    page.keyboard.press("Enter")
    expect(page.get_by_text("They fit")).to_be_visible()
    page.get_by_role("link", name="bat", exact=True).click()
    expect(page.locator(".note.matched")).to_contain_text("animal with fur and wings")


def test_pattern_results_are_paginated(open_page):
    page = open_page("/?q=c_t*")
    first = page.locator(".word").first.inner_text()
    page.get_by_role("link", name="Next").click()
    expect(page.get_by_text("Page 2")).to_be_visible()
    expect(page.locator(".word").first).not_to_have_text(first)


@pytest.mark.parametrize("query", ["conibation", "break", "fear of spiders", "c?t"])
def test_answer_is_above_the_fold_and_the_related_form_on_a_phone(open_page, query):
    page = open_page(f"/?q={query}", viewport={"width": 360, "height": 560})
    expect(page.locator(".found :is(.gloss, .meaning)").first).to_be_in_viewport(ratio=1)
    assert page.locator("#related").bounding_box()["y"] > page.locator(".found").bounding_box()["y"]
    expect(page.get_by_role("heading", level=1)).to_be_in_viewport(ratio=1)


def test_combobox_supports_keyboard_selection(open_page):
    page = open_page("/")
    text_field = page.get_by_role("combobox")
    text_field.fill("dictio")
    expect(page.get_by_role("option").first).to_have_text("dictionary")
    assert not Axe().run(page).violations_count
    text_field.press("Escape")
    expect(text_field).to_have_attribute("aria-expanded", "false")
    text_field.press("ArrowDown")
    expect(page.get_by_role("listbox")).to_be_visible()
    text_field.press("ArrowDown")
    expect(text_field).to_have_attribute("aria-activedescendant", "completion-0")
    text_field.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("dictionary")
    page.go_back()
    expect(page.get_by_role("heading", level=1)).to_have_text("Find the word you meant")


def test_deletion_mark_has_zero_width(open_page):
    deletion_mark = open_page("/?q=coldd").get_by_role("link", name="cold", exact=True).locator(".cut")
    assert deletion_mark.evaluate("mark => mark.getBoundingClientRect().width") == 0


READING_TEXT = "Lambs are born in the spring. " + "The days grow longer and the birds begin to sing again. " * 6


@needs_encoder
@needs_masked_lm
@with_and_without_javascript
def test_read_a_text_by_keyboard(open_page, has_javascript):
    page = open_page("/", java_script_enabled=has_javascript)
    activate_by_keyboard(page, page.get_by_role("link", name="Read", exact=True))
    focus_by_tabbing(page, page.get_by_label("Your text"))
    page.keyboard.insert_text(READING_TEXT)
    activate_by_keyboard(page, page.get_by_role("button", name="Read it"))
    focus_by_tabbing(page, page.get_by_role("button", name="Lambs"))
    for _ in range(5):
        page.keyboard.press("ArrowRight" if has_javascript else "Tab")
    page.keyboard.press("Enter")
    senses_panel = page.get_by_role("region", name="Here “spring” means")
    expect(senses_panel).to_contain_text("season")
    activate_by_keyboard(page, senses_panel.locator("summary"))
    activate_by_keyboard(page, senses_panel.get_by_role("link", name="metal"))
    expect(page.get_by_role("heading", level=1)).to_have_text("spring")


@with_and_without_javascript
def test_selected_word_and_its_senses_are_in_the_viewport_on_a_phone(open_page, has_javascript):
    phone = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "java_script_enabled": has_javascript}
    page = open_page(f"/read?text={READING_TEXT}", **phone)
    for name in ("Lambs", "birds"):
        page.get_by_role("button", name=name).last.tap()
        expect(page.locator("#meaning h2")).to_contain_text(name)
        expect(page.locator("#meaning h2")).to_be_in_viewport()
        expect(page.locator(".chosen")).to_be_in_viewport()


MOCK_SPEECH_SCRIPT = """
window.spoken = [];
window.SpeechSynthesisUtterance = class { constructor(text) { this.text = text; } };
Object.defineProperty(window, "speechSynthesis", { value: {
  getVoices: () => %s.map(([name, lang, localService]) => ({ name, lang, localService })),
  cancel() {},
  speak: (utterance) => spoken.push([utterance.text, utterance.voice.name]),
} });"""


def install_mock_voices(page, voices):
    """Reload and return `page` with a mock Web Speech API. Each voice is a name, a language and `localService`."""
    page.add_init_script(MOCK_SPEECH_SCRIPT % json.dumps(voices))
    page.reload()
    return page


def test_speech_uses_a_local_voice_with_the_selected_accent(open_page):
    voices = [["far", "en-US", False], ["near", "en-US", True], ["British", "en_GB", True], ["French", "fr-FR", True]]
    page = install_mock_voices(open_page("/?q=elafint", locale="en-US"), voices)
    page.get_by_role("button", name="Hear “elephant”").click()
    assert page.evaluate("spoken") == [["elephant", "near"]]
    page.get_by_label("Voice").select_option("British")
    page.goto("/word/went")
    activate_by_keyboard(page, page.get_by_role("button", name="Hear “went”"))
    assert page.evaluate("spoken") == [["went", "British"]]
    assert not Axe().run(page).violations_count


def test_speech_controls_are_hidden_without_a_matching_voice(open_page):
    page = install_mock_voices(open_page("/?q=elafint"), [["French", "fr-FR", True]])
    expect(page.locator(".say").first).to_be_hidden()
    expect(page.get_by_label("Voice")).to_be_hidden()


def test_easy_reading_persists_and_collapses_suggestions(open_page):
    page = open_page("/")
    page.get_by_role("button", name="Easy reading").click()
    page.goto("/?q=bote")
    expect(page.get_by_role("button", name="Easy reading")).to_have_attribute("aria-pressed", "true")
    expect(page.locator(".suggestions li:visible")).to_have_count(3)
    styles = page.evaluate("[...document.querySelectorAll('main *')].map((node) => getComputedStyle(node).fontStyle)")
    assert set(styles) == {"normal"}
    expect(page.locator("mark").first).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    activate_by_keyboard(page, page.get_by_role("button", name="More choices"))
    expect(page.locator(".suggestions li").nth(3).get_by_role("link").first).to_be_focused()


def test_graph_nodes_are_links(open_page):
    page = open_page("/synset/02084071-n")
    page.get_by_role("link", name="A kind of: canine").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("canid")


@pytest.mark.parametrize(
    ("scheme", "width", "is_easy_reading"), [("light", 1200, False), ("dark", 340, False), ("light", 340, True)]
)
def test_no_page_has_an_accessibility_violation_or_overflows(open_page, scheme, width, is_easy_reading):
    page = open_page("/check", color_scheme=scheme, viewport={"width": width, "height": 800})
    if is_easy_reading:
        page.get_by_role("button", name="Easy reading").click()
    page.get_by_label("Your text").fill("I want a peice of cake")
    page.get_by_role("button", name="Check").click()
    page.locator("summary").click()
    paths = [
        None, "/", "/?q=funetik", "/?q=conibation&related=donashun", "/?q=leaves&details=1",
        "/word/bank?related=river", "/word/seal?related=look at that seal", "/read",
        "/read?text=Look at that seal&at=13", "/?q=the", "/?q=c?t", "/?q=123456", "/?q=",
        "/synset/08524735-n?open=08691669-n", "/compare?q=fotograf", "/about", "/api", "/?q=hot drink", "/?q=dog.n.99",
    ]  # fmt: skip
    for path in paths:
        if path:
            page.goto(path)
        results = Axe().run(page)
        assert not results.violations_count, f"{path}\n{results.generate_report()}"
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path


@needs_encoder
@pytest.mark.parametrize(
    ("query", "heading", "link"),
    [
        ("rhymes with elefant", "Near rhymes, 3 syllables", "relevant"),
        ("rhymes with moon + utensil", "Words that rhyme with “moon”", "spoon"),
        ("homophones of there", "Words that sound the same as “there”", "their"),
        ("anagram of listen", "Anagrams of “listen”", "silent"),
        ("words made from garden", "5 letters", "grade"),
        ("?a??e -rst +m", "Words that fit ?a??e", "maybe"),
        ("kinds of dog", "In this sense of dog", "poodle"),
        ("cat.n", "Noun senses of “cat”", "cat"),
        ("noun.animal", "Senses in the file noun.animal", "horse"),
        ("affect vs effect", "affect and effect", "effect"),
        ("cat.n.01 dog.n.01", "Nearest common ancestor", "carnivore"),
    ],
)
def test_example_queries_lead_to_their_results(open_page, query, heading, link):
    page = open_page("/", viewport={"width": 360, "height": 700}, bypass_csp=True)
    page.get_by_role("link", name="See all that you can ask").click()
    page.get_by_role("link", name=query, exact=True).click()
    expect(page.get_by_role("heading", name=heading)).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert not Axe().run(page).violations_count
    page.get_by_role("link", name=link, exact=True).first.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(link)


def test_list_can_be_filtered_and_relation_sense_can_be_changed(open_page):
    page = open_page("/?q=kinds of bank", java_script_enabled=False)
    page.get_by_text("Choose another sense").click()
    page.get_by_role("link", name=re.compile("river")).first.click()
    expect(page.get_by_role("link", name="riverside")).to_be_visible()
    page = open_page("/?q=rhymes with cat", java_script_enabled=False)
    page.get_by_label("Narrow the list").fill("s* + 1 syllable")
    page.keyboard.press("Enter")
    expect(page.locator(".bare a").first).to_have_text("sat")


def test_unanswerable_question_opens_the_entry(open_page):
    page = open_page("/?q=etymology of quarantine")
    expect(page.get_by_text("does not say where words come from")).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_have_text("quarantine")
