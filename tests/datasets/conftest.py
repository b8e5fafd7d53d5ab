import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """An empty folder that is served on loopback, in place of the repositories."""
    (folder := tmp_path / "served").mkdir()
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("NETLIB_LF_REPOSITORY", f"http://127.0.0.1:{server.server_port}")
        yield folder
        server.shutdown()
