"""The page through Flask's test client, and through a server that the tests start on loopback."""

import base64
import subprocess
import sys

import pytest

import fossilshare
from fossilshare_web.server import create_app


class Client:
    """Asks as the page's script does."""

    token, port = "the-token", 8123

    def __init__(self, registry):
        self.flask = create_app(registry, self.token, self.port).test_client()

    def open(self, path, token=token, **request):
        query = {} if token is None else {"token": token}
        return self.flask.open(path, base_url=f"http://127.0.0.1:{self.port}", query_string=query, **request)

    def ask(self, path, files, more=None, **choices):
        """`files` maps names to texts or bytes."""
        contents = {name: each.encode() if isinstance(each, str) else each for name, each in files.items()}
        uploads = [{"name": name, "content": base64.b64encode(each).decode()} for name, each in contents.items()]
        return self.open(path, method="POST", json={"choices": {"files": uploads, **choices}, **(more or {})})


@pytest.fixture(scope="module")
def registry():
    return fossilshare.Registry.installed()


@pytest.fixture
def client(registry):
    return Client(registry)


@pytest.fixture(scope="module")
def address():
    """What `fossilshare serve` prints first."""
    command = [sys.executable, "-m", "fossilshare", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()
