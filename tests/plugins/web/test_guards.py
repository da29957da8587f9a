"""The page answers its user and nobody else, and what it is given stays data."""

import http.client
import re
import socket
import subprocess
import sys
import tempfile
import urllib.parse

import pytest

from fossilshare_web import choices, server
from support import run

LAB = "sample,14C [pMC]\nA,50\n"
ROUTES = [("GET", path) for path in ("/", "/static/page.js", "/examples/0", "/progress")] + [
    ("POST", path) for path in ("/check", "/result", "/explanation", "/download")
]


def test_every_route_is_tried_here(client):
    assert len(list(client.flask.application.url_map.iter_rules())) == len(ROUTES)


@pytest.mark.parametrize(("method", "path"), ROUTES)
@pytest.mark.parametrize("token", [None, "", "the-toke", "thé-token"])
def test_nothing_is_answered_without_the_token(client, method, path, token):
    answer = client.open(path, token, method=method)
    assert answer.status_code == 403
    assert client.token not in answer.text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:8123", "Origin": "http://localhost:8123"}, 200),
        ({"Origin": "http://127.0.0.1:8123"}, 200),
        ({"Host": "other.example:8123"}, 403),
        ({"Host": "other.example:8123", "Origin": "http://other.example:8123"}, 403),
        ({"Host": "127.0.0.1.other.example:8123"}, 403),
        ({"Host": "127.0.0.1:8124"}, 403),
        ({"Host": "127.0.0.1"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:8124"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_another_host_or_origin_is_refused(client, headers, status):
    assert client.open("/", headers=headers).status_code == status


def test_the_real_server_has_the_guards(address):
    url = urllib.parse.urlsplit(address)

    def status(path, **headers):
        connection = http.client.HTTPConnection(url.hostname, url.port, timeout=30)
        connection.request("GET", path, headers=headers)
        with connection.getresponse() as answer:
            return answer.status

    assert url.hostname == "127.0.0.1"
    assert status(f"/?{url.query}") == 200
    assert status("/") == 403
    assert status(f"/?{url.query}", Host=f"other.example:{url.port}") == 403
    assert status(f"/?{url.query}", Origin="http://other.example") == 403
    assert status(f"/?{url.query}", **{"Content-Length": str(server.REQUEST_BYTES + 1)}) == 413


def test_it_listens_on_loopback_with_a_new_token_each_time(registry):
    (first, one), (second, other) = server.open_server(registry, 0), server.open_server(registry, 0)
    try:
        assert first.socket.getsockname()[0] == "127.0.0.1"
        tokens = {each.rpartition("=")[2] for each in (one, other)}
        assert [len(each) for each in tokens] == [32, 32]
    finally:
        for each in (first, second):
            each.task_dispatcher.shutdown()
            each.close()


def test_a_port_in_use_is_a_plain_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert done.exit_code == 2
    assert "leave out --port" in done.stderr


def test_uploads_are_limited(client, monkeypatch):
    many = {f"{number}.csv": LAB for number in range(choices.MOST_FILES + 1)}
    assert client.ask("/check", many).text == choices.TOO_LARGE
    monkeypatch.setattr(choices, "UPLOAD_BYTES", len(LAB) - 1)
    assert client.ask("/check", {"lab.csv": LAB}).text == choices.TOO_LARGE
    client.flask.application.config["MAX_CONTENT_LENGTH"] = 50
    assert client.ask("/check", {"lab.csv": LAB}).status_code == 413


def test_uploaded_code_is_not_run(client, tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w')\n"
    for files in ({"plugin.py": code}, {"lab.csv": LAB, "plugin.py": code, "site.toml": 'plugins = ["plugin.py"]'}):
        assert client.ask("/result", files, fields={"plugins": "plugin.py"}).status_code == 422
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("path", ["/check", "/result", "/explanation", "/download"])
def test_a_name_is_never_opened_as_a_path(client, tmp_path, monkeypatch, path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "private.csv").write_text("sample,14C [pMC]\nA,50\nPRIVATE,60\n")
    (tmp_path / "private.toml").write_text("PRIVATE = 1")
    more, fields = {"sample": "A", "format": "csv"}, {"site": "private.toml"}
    for name in ("private.csv", str(tmp_path / "private.csv"), f"../{tmp_path.name}/private.csv", "-"):
        answer = client.ask(path, {name: LAB, "private.toml": "format = 1"}, more, fields=fields)
        assert answer.status_code == 200
        assert "PRIVATE" not in answer.text


def test_only_its_own_static_files_are_served(client):
    assert client.open("/static/../server.py").status_code == 404
    assert client.open("/examples/99").status_code == 404


def test_no_upload_is_left_behind(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    # Larger than what a web framework keeps in memory by default.
    large = {"lab.csv": "sample,14C [pMC],remark\n" + f"A,50,{'x' * 30_000}\n" * 20}
    for path in ("/check", "/download"):
        assert client.ask(path, large, {"format": "xlsx"}, fields={"reference": "106"}).status_code == 200
    assert client.ask("/result", {"broken.xlsx": b"PK\x03\x04 broken"}).status_code == 422
    assert not list(tmp_path.iterdir())


def test_users_text_stays_text(client):
    tag = "<img src=x onerror=alert(1)>"
    files = {f"{tag}.csv": f"sample,fuel,14C [pMC],{tag}\n{tag},{tag},50,1\n"}
    for path in ("/result", "/explanation"):
        answer = client.ask(path, files, {"sample": tag})
        assert "&lt;img src=x" in answer.text
        assert "<img" not in answer.text
    refused = client.ask("/result", files, fields={"reference": tag})
    assert (refused.status_code, refused.mimetype) == (422, "text/plain")
    assert "script-src 'self';" in refused.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    "body",
    [[], {}, {"choices": 1}, {"choices": {"files": [{"name": 1}]}}, {"choices": {"files": [], "columns": {"a": 1}}}],
)
def test_a_malformed_request_is_refused(client, body):
    assert client.open("/result", method="POST", json=body).status_code == 400


def test_the_page_needs_no_other_server(client):
    texts = [client.open(path).text for path in ("/", "/static/page.js", "/static/sheet.js", "/static/page.css")]
    assert re.findall(r"https?://[\w.]+", "".join(texts)) == ["http://www.w3.org"]  # The name of SVG, in the icon.


def test_other_commands_do_not_import_the_server():
    code = "import sys, fossilshare_web.plugin as plugin; plugin.fossilshare_commands(); print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"flask", "waitress", "fossilshare_web.server"} & set(imported)
