import json
import signal
import socket
import threading
import urllib.error
import urllib.request
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pytest

import bitskip
from bitskip.inspection.viewer.library import Library
from bitskip.inspection.viewer.page import MAX_FRAMES
from bitskip.inspection.viewer.server import Server
from tests.support.browser import needs_browser
from tests.support.command import start
from tests.support.files import ffmpeg_write
from tests.support.scene import scene
from tests.support.viewer import use

pytestmark = pytest.mark.usefixtures("folder")

CLIP = scene(48, 32, 10)
OPEN_GROUPS = {"x264-params": "keyint=12:bframes=3:b-adapt=0:scenecut=0:open-gop=1:qp=20"}


def fetch(address):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as response:
        return response.read()


@contextmanager
def serving(path):
    with closing(Library(path, None)) as library, Server(library, 0) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server.address
        finally:
            server.shutdown()


@pytest.mark.parametrize("name", ["a.mp4", "a.264", "a.265"])
def test_any_frame_in_any_order_is_the_one_that_the_page_would_hold(command, name):
    x265 = {"codec": "libx265", "x265-params": "log-level=none:pools=none:keyint=12:min-keyint=12:bframes=3"}
    ffmpeg_write(name, 3 * scene(64, 64, 10), **x265 if name == "a.265" else OPEN_GROUPS)
    command(f"inspect {name} --html a.html")
    content = json.loads(
        Path("a.html").read_text().split('type="application/json">')[1].split("</script>")[0]
    )
    with serving(name) as address:
        for position in [29, 13, 12, 11, 10, 0, 1, 2, 3, 4, 20, 22, 21, 28]:
            (number,) = content["rows"][position]["packed"]
            served, expected = json.loads(fetch(f"{address}frame/{position}")), content["packed"][number]
            assert served | {"order_count": expected["order_count"]} == expected  # which the findings give


@needs_browser
def test_a_user_walks_a_long_damaged_file():
    count = MAX_FRAMES + 30
    ffmpeg_write("a.264", CLIP * (count // 10), **OPEN_GROUPS)
    stream, frames = Path("a.264").read_bytes(), list(bitskip.decode("a.264"))
    hurt = frames[132].coding
    Path("a.264").write_bytes(stream[: hurt.offset + hurt.size // 2] + stream[hurt.offset + hurt.size :])
    script = f"""
        enter("#go-frame", {frames[125].coding.index});
        await until("#frame", "(126 of {count})");
        const row = Array.from({{ length: 48 }}, (_, x) => colourAt(x, 20));
        await until("#next-fault", "1 fault");
        press("f");
        await until("#block", "Syntax");
        const fault = [$("#frame").innerText, $("#faults").innerText];
        press(" ");
        await until("#frame", "({count} of {count})");
        await until("#block", "Syntax");
        return {{ row, fault }};
    """
    with serving("a.264") as address:
        seen = use(address, script)
    assert np.abs(np.array(seen["row"]) - frames[125].to_rgb()[20]).max() <= 1
    assert f"(133 of {count})" in seen["fault"][0]
    assert seen["fault"][1].startswith(f"frame {hurt.index}, macroblock ")


def test_the_command_serves_only_its_own_address_until_ctrl_c():
    bitskip.write("a.264", CLIP)
    with start("inspect", "a.264", "--serve") as process:
        try:
            address = process.stdout.readline().decode().split()[1]
            assert address.startswith("http://127.0.0.1:") and b"<canvas" in fetch(address)
            for wrong in (address.rsplit("/", 2)[0] + "/", f"{address}frame/10", f"{address}a.264"):
                with pytest.raises(urllib.error.HTTPError, match="404"):
                    fetch(wrong)
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


def test_what_cannot_be_served_is_one_line(command):
    bitskip.write("a.264", CLIP)
    assert "takes only" in command("inspect a.264 --serve --trace", 2).err
    assert "give that too" in command("inspect a.264 --port 0", 2).err
    assert "Y4M" in command("inspect in.y4m --serve", 1).err
    stream = bitskip.encode(CLIP[0], codec="hevc")
    Path("headless.265").write_bytes(stream[next(bitskip.decode(stream)).coding.offset - 4 :])
    assert command("inspect headless.265 --serve", 1).err.count("\n") == 1
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "in use" in command(f"inspect a.264 --serve --port {taken.getsockname()[1]}", 1).err
