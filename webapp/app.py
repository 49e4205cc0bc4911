"""The application factory."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask
from jinja2 import StrictUndefined

from corrector import DatabaseError, limits
from webapp import api, pages
from webapp.access_control import install_access_control
from webapp.concurrency import ConcurrencyLimiter
from webapp.corrector_provider import CorrectorProvider
from webapp.crisis_detection import compile_crisis_rules
from webapp.crisis_response import HELPLINE_URL
from webapp.responses import install_response_handlers
from webapp.template_helpers import TEMPLATE_GLOBALS, TEMPLATE_TESTS


def build_app(settings: Mapping[str, Any]) -> Flask:
    """Build the application with the configuration `settings`, and open its database if that can be read."""
    package_directory = Path(__file__).parent
    is_wheel = (package_directory / "templates").is_dir()  # a checkout has the templates beside the package
    root = package_directory if is_wheel else package_directory.parent
    app = Flask("webapp", template_folder=root / "templates", static_folder=root / "static")
    app.config.update({"DATABASE": None, "PREPARE": False, "MAX_CONTENT_LENGTH": limits.MAX_BODY_BYTES, **settings})
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True, "undefined": StrictUndefined}
    app.jinja_env.globals |= TEMPLATE_GLOBALS | {"HELPLINE_URL": HELPLINE_URL}
    app.jinja_env.tests |= TEMPLATE_TESTS
    app.register_blueprint(pages.blueprint)
    app.register_blueprint(api.blueprint)
    install_access_control(app)
    install_response_handlers(app)
    compile_crisis_rules()  # cached, so that the first lookup does not wait for it
    provider = CorrectorProvider(app.config["DATABASE"], app.logger, run_background_jobs=app.config["PREPARE"])
    app.extensions["corrector_provider"] = provider
    app.extensions["model_limiter"] = ConcurrencyLimiter(max_waiting=limits.MAX_THOROUGH_WAITING)
    with suppress(DatabaseError):  # it is logged, and every request gets 503 until the database can be read
        provider.get_corrector()
    return app
