import socket
import threading
import time
from contextlib import ExitStack

import pytest
import uvicorn


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def serve_asgi():
    """Serves an application on the loopback interface, and gives its port."""

    def serve(app, **options):
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, **options))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        stack.callback(thread.join)
        stack.callback(setattr, server, "should_exit", True)
        while thread.is_alive() and not server.started:
            time.sleep(0.01)
        return listener.getsockname()[1]

    with ExitStack() as stack:
        yield serve
