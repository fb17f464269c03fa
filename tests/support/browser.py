"""Headless Chromium, for the pages that Bitskip writes."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1280,800",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH")

# The page loads untouched in a frame, and the test's script looks at it from outside.
DRIVER = """<!doctype html><meta charset="utf-8">
<pre id="result"></pre><iframe width="1280" height="800"></iframe>
<script>
const frame = document.querySelector("iframe");
async function probe(window, document) { %s }
frame.onload = () => probe(frame.contentWindow, frame.contentDocument)
  .then((value) => ({ value }), (error) => ({ error: String(error.stack) }))
  .then((outcome) => { document.getElementById("result").textContent = JSON.stringify(outcome); });
frame.src = %s;
</script>"""


def evaluate(page, script, folder):
    """What the body of an async JavaScript function returns, given the page's `window` and `document`."""
    driver = folder / "driver.html"
    driver.write_text(DRIVER % (script, json.dumps(page.as_uri())), encoding="utf-8")
    command = [CHROMIUM, *FLAGS, f"--user-data-dir={folder / 'profile'}", "--allow-file-access-from-files"]
    command += ["--virtual-time-budget=30000", "--dump-dom", driver.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    outcome = json.loads(html.unescape(re.search(r'<pre id="result">(.*?)</pre>', dom, re.DOTALL)[1]))
    assert "error" not in outcome, outcome["error"]
    return outcome["value"]
