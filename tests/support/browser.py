"""Headless Chromium, for the pages that Bitskip writes and serves. It is driven over a pipe, not a port."""

import atexit
import base64
import functools
import itertools
import json
import os
import shutil
import subprocess
import tempfile

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH")


class Browser:
    def __init__(self):
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        on_descriptors_3_and_4 = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
        command = [*on_descriptors_3_and_4, CHROMIUM, *FLAGS, f"--user-data-dir={self._profile.name}"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._numbers, self._unread, self._events, self._tab = itertools.count(1), b"", [], {}
        target = self._call("Target.createTarget", url="about:blank")
        self._tab = self._call("Target.attachToTarget", **target, flatten=True)
        self._call(
            "Emulation.setDeviceMetricsOverride", width=1280, height=800, deviceScaleFactor=1, mobile=False
        )
        self._call("Page.enable")
        self._call("Runtime.enable")

    def open(self, address):
        self._events.clear()
        self._call("Page.navigate", url=address)
        while not any(event["method"] == "Page.loadEventFired" for event in self._events):
            self._events.append(self._receive())

    def run(self, script):
        """What the body of an async function returns. Any exception in the page fails the test."""
        expression = f"(async () => {{ {script} }})()"
        answer = self._call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        assert [event for event in self._events if event["method"] == "Runtime.exceptionThrown"] == []
        assert "exceptionDetails" not in answer, answer["result"].get("description")
        return answer["result"].get("value")

    def screenshot(self, path):
        path.write_bytes(base64.b64decode(self._call("Page.captureScreenshot")["data"]))

    def close(self):
        with self._profile, self._process:  # it ends when its pipe is closed
            pass

    def _call(self, method, **parameters):
        request = {"id": next(self._numbers), "method": method, "params": parameters, **self._tab}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        while "id" not in (message := self._receive()):
            self._events.append(message)
        assert "result" in message, message
        return message["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            more = self._process.stdout.read(1 << 20)
            assert more, "the browser has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)


@functools.cache
def browser():
    """One serves all the tests of a process."""
    started = Browser()
    atexit.register(started.close)
    return started


def evaluate(page, script):
    """Opens a file or an address, and gives what the body of an async JavaScript function returns there."""
    browser().open(page if isinstance(page, str) else page.absolute().as_uri())
    return browser().run(script)
