"""The requests that the page makes. None names a path: files come in the request, and stay in memory."""

from __future__ import annotations

import base64
import threading
import urllib.parse
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import flask
from flask.typing import ResponseReturnValue

import fossilshare
from fossilshare import Comparison, Inspection, Registry, Report, toolkit
from fossilshare_web import views
from fossilshare_web.choices import TOO_LARGE, UPLOAD_BYTES, Choices

_MOST_SAMPLE_BUTTONS = 12
_OWN_BUTTONS = ("xlsx", "html", "excel-csv", "excel-csv-semicolon")
_SITE = "site"


def _choices() -> Choices:
    try:
        return Choices(**flask.request.get_json()["choices"])
    except (TypeError, KeyError, ValueError):
        flask.abort(400)


def _asked(name: str) -> str:
    """A text that the request holds beside the choices."""
    return str(flask.request.get_json().get(name) or "")


def _plain(text: str, status: int) -> flask.Response:
    return flask.Response(text, status, mimetype="text/plain")


class _Page:
    def __init__(self, registry: Registry, plugin_words: Sequence[str]) -> None:
        self._registry, self._plugin_words = registry, plugin_words
        # One job at a time: matplotlib is not made for threads, and there is one progress bar.
        self._busy = threading.Lock()
        self._progress = {"done": 0, "total": 0}

    def start(self) -> str:
        return flask.render_template(
            "page.html",
            token=flask.request.args["token"],
            examples=toolkit.packaged_examples(),
            methods=[(each.id, f"{each.id}: {each.title}") for each in self._registry.methods.values()],
            upload_bytes=UPLOAD_BYTES,
            too_large=TOO_LARGE,
        )

    def example(self, number: int) -> ResponseReturnValue:
        example = dict(enumerate(toolkit.packaged_examples())).get(number) or flask.abort(404)
        paths = filter(None, (*example.files, example.site))
        files = [{"name": each.name, "content": base64.b64encode(each.read_bytes()).decode()} for each in paths]
        return {"job": example.job, "files": files}

    def progress(self) -> ResponseReturnValue:
        return self._progress

    def check(self) -> ResponseReturnValue:
        choices, suggest = _choices(), _asked("suggest_job")
        with self._busy:
            job = "report" if suggest else choices.job
            found = self._inspection(choices, job)
            if suggest and not views.holds_deliveries(found):
                job = "compare"
                found = self._inspection(choices, job)
            return {**views.columns_view(found, choices, self._registry), "job": job}

    def result(self) -> str:
        choices = _choices()
        with self._busy:
            outcome = self._outcome(choices)
            return flask.render_template(
                "result.html",
                **views.result_view(outcome.document()),
                files=[each.name for each in choices.tables],
                samples=outcome.samples if isinstance(outcome, Comparison) else outcome.analyses,
                most_buttons=_MOST_SAMPLE_BUTTONS,
                other_formats=[name for name in self._registry.formats if name not in _OWN_BUTTONS],
                site=choices.site,
                command=choices.command(self._plugin_words),
            )

    def explanation(self) -> str:
        choices = _choices()
        with self._busy:
            options = self._options(choices.reading_options(choices.job))
            document = fossilshare.explain(choices.tables, sample=_asked("sample"), **options)
            return views.html_of(list((document.details or document.summary)()))

    def download(self) -> flask.Response:
        choices, wanted = _choices(), _asked("format")
        if wanted == _SITE and choices.site:
            name, content = choices.site.name, choices.site.content
        else:
            with self._busy:
                content = fossilshare.render(self._outcome(choices), wanted, registry=self._registry)
            extension = next(iter(self._registry.formats[wanted].extensions), "")
            name = f"{PurePath(choices.tables[0].name).stem} {choices.job}{extension}"
        headers = {"X-File-Name": urllib.parse.quote(name, errors="replace")}
        return flask.Response(content, mimetype="application/octet-stream", headers=headers)

    def _note_progress(self, done: int, total: int) -> None:
        self._progress = {"done": done, "total": total}

    def _options(self, chosen: dict[str, Any]) -> dict[str, Any]:
        self._note_progress(0, 0)
        return {**chosen, "registry": self._registry, "progress": self._note_progress}

    def _inspection(self, choices: Choices, job: str) -> Inspection:
        return fossilshare.check(choices.tables, **self._options(choices.reading_options(job)))

    def _outcome(self, choices: Choices) -> Comparison | Report:
        job = fossilshare.report if choices.job == "report" else fossilshare.compare
        return job(choices.tables, **self._options(choices.job_options))


def add_routes(app: flask.Flask, registry: Registry, plugin_words: Sequence[str]) -> None:
    """Give the app its addresses, and plain sentences for what goes wrong."""
    page = _Page(registry, plugin_words)
    app.get("/")(page.start)
    app.get("/examples/<int:number>")(page.example)
    app.get("/progress")(page.progress)
    app.post("/check")(page.check)
    app.post("/result")(page.result)
    app.post("/explanation")(page.explanation)
    app.post("/download")(page.download)
    app.register_error_handler(fossilshare.FossilshareError, lambda error: _plain(str(error), 422))
    app.register_error_handler(413, lambda _: _plain(TOO_LARGE, 413))
    bug = "fossilshare has failed, which is not your fault: the window in which it was started shows where"
    app.register_error_handler(500, lambda _: _plain(bug, 500))
