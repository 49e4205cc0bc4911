"""The views of the site's pages. Each reads the request, calls the library and renders a template."""

import re
import time
from typing import NamedTuple

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from corrector import METHODS, IndexMissingError, InputError, Search, Synset, limits
from webapp import check_page, inputs, reading_page
from webapp.api_reference import list_routes
from webapp.corrector_provider import get_corrector, get_provider, lookup_entries
from webapp.crisis_response import is_help_page_skipped, screen_query, screen_search
from webapp.examples import EXAMPLES
from webapp.graph_layout import lay_out_ancestor_paths, lay_out_neighborhood
from webapp.responses import make_error_response
from webapp.template_helpers import is_compact_list

RESULTS_PAGE_SIZE = 30
COMPACT_PAGE_SIZE = 100  # for a list of words without definitions; see `is_compact_list`
LAST_PAGE = limits.MAX_OFFSET // RESULTS_PAGE_SIZE + 1
MAX_OPEN_BRANCHES = 40
# The usual wordings of a query for a compact list. This only predicts the page size, and never affects the result.
_COMPACT_LIST_QUERY = re.compile(
    r"(?:(?:words? that |what |near )?rhymes? (?:with|for)|words made from) \w+\??", re.IGNORECASE
)

blueprint = Blueprint("pages", __name__)
blueprint.add_url_rule("/check", view_func=check_page.check, methods=["GET", "POST"])
blueprint.add_url_rule("/read", view_func=reading_page.read, methods=["GET", "POST"])


class MethodResult(NamedTuple):
    """One method's column on `/compare`. It has an `error_message` if it has no `search`."""

    method: str
    search: Search | None
    milliseconds: float = 0.0
    error_message: str = ""


@blueprint.get("/")
def search() -> ResponseReturnValue:
    """Render the results of the query, or the home page if there is no query."""
    if "q" not in request.args and not inputs.get_related_text():
        corrector = get_corrector()
        return render_template("home.html", about=corrector.about, is_preparing=corrector.preparing)
    html, _ = _render_results(inputs.get_query())
    return html


@blueprint.get("/word/<path:word>")
def word(word: str) -> ResponseReturnValue:
    """Render the results for `word`, with status 404 unless it is a word or a synset's id."""
    html, is_known = _render_results(word)
    return html, 200 if is_known else 404


@blueprint.get("/examples")
def examples() -> ResponseReturnValue:
    """Render an example of each kind of query."""
    return render_template("examples.html", examples=EXAMPLES)


@blueprint.get("/synset/<path:id>")
def synset(id: str) -> ResponseReturnValue:
    """Render the synset with the identifier `id`, or 404."""
    if requested_synset := get_corrector().synset(id):
        return _render_synset(requested_synset)
    return make_error_response(InputError("No synset has that id. Ids differ from one wordnet to another."), 404)


@blueprint.get("/compare")
def compare() -> ResponseReturnValue:
    """Render every method's suggestions for the query, side by side."""
    query = inputs.get_query()
    is_crisis = query and (screen_query(query) or screen_search(get_corrector().search(query, method="default")))
    if is_crisis and not is_help_page_skipped():
        return render_template("crisis_help.html")
    results = [_time_method(query, method) for method in METHODS] if "q" in request.args else []
    return render_template("compare_methods.html", misspelling=query, results=results)


@blueprint.get("/about")
def about() -> ResponseReturnValue:
    """Render the credits and licenses."""
    return render_template("about.html", about=get_corrector().about)


@blueprint.get("/api", strict_slashes=False)
def api() -> ResponseReturnValue:
    """Render the API's reference."""
    return render_template("api.html", routes=list_routes(request.script_root))


@blueprint.get("/opensearch.xml")
def opensearch() -> ResponseReturnValue:
    """Return the description with which a browser adds the site as a search engine."""
    return Response(render_template("opensearch.xml"), mimetype="application/opensearchdescription+xml")


@blueprint.get("/healthz")
def healthz() -> ResponseReturnValue:
    """Return 200 if queries can be answered. Otherwise the error handler returns 503."""
    return {"status": "ok", "wordnet": get_corrector().about["wordnet"]}


def _render_results(query: str) -> tuple[str, bool]:
    """Return the HTML page for `query`, and whether `query` names a word or a synset."""
    corrector = get_corrector()
    related = inputs.get_related_text()
    if screen_query(query, related) and not is_help_page_skipped():
        return render_template("crisis_help.html", query=query), False
    page_number = inputs.get_page_number("page", LAST_PAGE)
    search = _search_page(query, related, page_number)
    if screen_search(search) and not is_help_page_skipped():
        return render_template("crisis_help.html", query=query), False
    if search.kind == "id" and (requested_synset := corrector.synset(search.read_as)):
        return _render_synset(requested_synset), True
    if search.kind == "comparison":
        return _render_comparison(search, query), False
    entries = list(lookup_entries(search.read_as)) if search.matches and search.kind == "word" else []
    if search.senses:  # in "the train leaves", the entry *leave* precedes *leaf*
        entries.sort(key=lambda entry: entry.headword.lower() != search.senses[0].word.lower())
    is_known = bool(entries or search.known)
    html = render_template(
        "results.html",
        query=query.strip(),
        related=related,
        search=search,
        entries=entries,
        is_known=is_known,
        wordnet_name=corrector.about["wordnet"],
        page_number=page_number,
        last_page=LAST_PAGE,
        show_details=request.args.get("details") == "1",
    )
    return html, is_known


def _search_page(query: str, related: str, page_number: int) -> Search:
    """Return one page of the results of `query`. A compact list has longer pages, and a comparison has only one.

    The page size depends on the kind of result, so a query may need a second search if its kind was not predicted.
    """

    def run_search(page_number: int, page_size: int) -> Search:
        offset = min((page_number - 1) * page_size, limits.MAX_OFFSET)
        return get_corrector().search(query, related, page_size, request.args.get("method"), offset=offset)

    expects_compact_list = not related and _COMPACT_LIST_QUERY.fullmatch(query.strip())
    if expects_compact_list and is_compact_list(search := run_search(page_number, COMPACT_PAGE_SIZE)):
        return search
    search = run_search(page_number, RESULTS_PAGE_SIZE)
    if page_number == 1 and not search.more:  # a longer page would have the same suggestions
        return search
    if is_compact_list(search):
        return run_search(page_number, COMPACT_PAGE_SIZE)
    return run_search(1, RESULTS_PAGE_SIZE) if search.kind == "comparison" else search


def _render_comparison(search: Search, query: str) -> str:
    """Render two synsets with their similarity if `search` has a `comparison`, and otherwise words side by side."""
    if not search.comparison:
        entry_lists = [list(lookup_entries(word)) for word in search.matches]
        return render_template("compare_words.html", query=query.strip(), search=search, entry_lists=entry_lists)
    synsets = [get_corrector().synset(operand.link.synset) for operand in search.suggestions if operand.link]
    graph = lay_out_ancestor_paths(search.comparison)
    return render_template("compare_synsets.html", query=query.strip(), search=search, synsets=synsets, graph=graph)


def _render_synset(synset: Synset) -> str:
    """Render `synset`, with the branches of its hyponym tree that the `open` parameters name expanded."""
    open_ids = list(dict.fromkeys(request.args.getlist("open")))[-MAX_OPEN_BRANCHES:]
    return render_template(
        "synset.html",
        synset=synset,
        hyponyms_by_id=get_corrector().hyponyms([synset.id, *open_ids]),
        open_ids=open_ids,
        graph=lay_out_neighborhood(synset),
    )


def _time_method(query: str, method: str) -> MethodResult:
    """Return the result of `method` for `query` with its latency, or the message that its index is missing."""
    corrector = get_corrector()
    try:
        corrector.search(query, method=method)  # the first run loads the method, which must not be timed
        start_time = time.perf_counter()
        search = corrector.search(query, method=method)
        return MethodResult(method, search, 1000 * (time.perf_counter() - start_time))
    except IndexMissingError as error:
        return MethodResult(method, None, error_message=str(get_provider().handle_missing_resource(error)))
