import json
from pathlib import Path

import numpy as np
import pytest

import bitskip
from bitskip.bitstream.trace import ENTRY
from bitskip.inspection.viewer.packing import PIECE_SIZE
from bitskip.inspection.viewer.page import MAX_FRAMES
from bitskip.media.drawing import draw_clip
from tests.support.browser import needs_browser
from tests.support.files import ffmpeg_write
from tests.support.scene import scene
from tests.support.viewer import use
from tests.support.x265 import x265_stream

pytestmark = needs_browser

WIDTH, HEIGHT = 90, 64  # so that it is cropped
ALWAYS = {"unfiltered", "prediction", "residual", "partitions", "transforms", "modes", "type", "bits", "qp"}


@pytest.fixture
def page_for(command):
    def write(stream, *flags, status=0):
        command(["inspect", str(stream), "--html", "page.html", *flags], status)
        return Path("page.partial.html" if status else "page.html")

    return write


@pytest.mark.parametrize(
    ("name", "depth", "options", "unit", "controls"),
    [
        ("a.abs", 8, {"abs": True}, "Macroblock 14", {"skipped", "vectors"}),
        ("a.264", 10, {"keyint": 1}, "Macroblock 14", set()),
        ("a.265", 8, {"codec": "hevc"}, "Coding tree unit 0", set()),
    ],
)
def test_a_user_steps_zooms_switches_overlays_and_picks_a_block(
    tmp_path, page_for, name, depth, options, unit, controls
):
    bitskip.write(tmp_path / name, draw_clip(WIDTH, HEIGHT, 2, depth), qp=30, **options)
    script = """
        const drawn = controlsThatDraw();
        press("ArrowRight");
        await until("#block", "Frame 1");
        drawn.push(...controlsThatDraw());
        const row = Array.from({ length: 90 }, (_, x) => colourAt(x, 41));
        click(37, 41);
        await until("#block", "Syntax");
        const codes = [...$(".syntax").rows].slice(1).map((row) => row.cells[2].textContent);
        const fitted = zoom();
        $("#zoom-in").click();
        await until("#zoom-fit", `${200 * fitted}%`);
        return { drawn, row, facts: facts(), codes, heading: $("h2").textContent, last: $("#next").disabled };
    """
    seen = use(page_for(tmp_path / name), script)
    frame = list(bitskip.decode(tmp_path / name, blocks=True))[1]
    assert (set(seen["drawn"]), seen["heading"], seen["last"]) == (ALWAYS | controls, unit, True)
    assert np.abs(np.array(seen["row"]) - frame.to_rgb()[41]).max() <= 1
    predicted, residual = frame.blocks.prediction[0][41, 37], frame.blocks.residual[0][41, 37]
    assert seen["facts"]["Luma at 37, 41"] == str(frame.y[41, 37])
    assert seen["facts"]["Prediction, residual"] == f"{predicted}, {residual}"
    assert seen["facts"]["QP"] == "30"
    side = max(frame.blocks.partition[41 // 4, 37 // 4, 0], 8) if "hevc" in options.values() else 16
    bits = frame.blocks.bits[41 // 4, 37 // 4] * (side // 4) ** 2
    assert len("".join(seen["codes"])) == pytest.approx(bits, abs=2)  # the syntax is that block's


def test_b_frames_are_in_output_order_and_a_large_slice_has_the_syntax_of_the_trace(
    tmp_path, page_for, command
):
    noise, stream = np.random.default_rng(1).integers(0, 256, (4, 128, 192), np.uint8), tmp_path / "a.mp4"
    frames = [bitskip.Frame(y, y[::2, ::2], y[1::2, ::2]) for y in noise]
    ffmpeg_write(stream, frames, **{"x264-params": "bframes=2:b-adapt=0:scenecut=0:qp=26"})
    (unit,) = json.loads(command("inspect a.mp4 --trace --json --frame 0").out)["trace"]
    assert len(unit["elements"]) * ENTRY.size > PIECE_SIZE
    script = """
        click(184, 120);
        await until("#block", "Syntax");
        const rows = [...$(".syntax").rows].slice(1).map((row) => row.innerText.split("\\t"));
        const order = [];
        for (const place of [1, 2, 3, 4]) {
          await until("#frame", `(${place} of 4)`);
          order.push($("#go-frame").valueAsNumber);
          press("ArrowRight");
        }
        return { rows, order };
    """
    seen = use(page_for(stream), script)
    assert seen["order"] == [0, 2, 3, 1]
    last = [element for element in unit["elements"] if element["macroblock"] == 95]
    assert seen["rows"][0][1::2] == ["mb_type", "0 (I_NxN)"]
    bare = [[cell.split(" (")[0] for cell in row] for row in seen["rows"]]
    assert bare == [[str(one[key]) for key in ("bit", "name", "bits", "value")] for one in last]


def test_a_long_file_says_so_and_its_name_stays_text(tmp_path, page_for):
    stream = tmp_path / "<!--<script>{{ script }}<img src=x>é.264"
    bitskip.write(stream, list(draw_clip(16, 16, 1)) * (MAX_FRAMES + 5), keyint=1)
    script = """
        press("End");
        await until("#frame", "Frame 119 (120 of 120)");
        return [$("h1").textContent, document.images.length, $("#notice").innerText];
    """
    title, images, notice = use(page_for(stream), script)
    assert (title, images) == (stream.name, 0)
    assert "--frame 120-" in notice


def test_going_to_a_frame_and_a_macroblock_and_playing(page_for):
    bitskip.write("a.264", scene(96, 64, 6), fps=20)
    script = """
        enter("#go-frame", 4);
        await until("#frame", "Frame 4 ");
        enter("#go-unit", 14);
        await until("#block", "Macroblock 14");
        const block = facts().Block;
        const complaints = [enter("#go-frame", 6), enter("#go-unit", 24)];
        const bars = $("#timeline canvas");
        const clientX = bars.getBoundingClientRect().left + 3;
        bars.dispatchEvent(new PointerEvent("pointerdown", { clientX }));
        await until("#frame", "Frame 0 ");

        const [played, start] = [[], performance.now()];
        const watcher = new MutationObserver(() => played.push($("#go-frame").value));
        watcher.observe($("#frame"), { childList: true });
        press(" ");
        await until("#play", "Pause");
        await until("#play", "Play");
        const took = performance.now() - start;
        return { block, complaints, played: [...new Set(played)].join(""), took };
    """
    seen = use(page_for("a.264"), script)
    assert seen["block"].endswith(" at 32, 32")
    assert seen["complaints"] == ["There is no frame 6 here.", "This frame has 0 to 23."]
    assert (seen["played"], seen["took"] > 240) == ("12345", True)


DAMAGE = """
    const marks = [...document.querySelectorAll("#marks button")];
    marks[0].click();
    await until("#block", "Syntax");
    const [frame, unit] = [$("#go-frame").valueAsNumber, $("#go-unit").valueAsNumber];
    const fault = { text: $("#faults").innerText, frame, unit, place: $("#frame").innerText };
    press("Escape");
    const marked = canvas.toDataURL();
    $("[name=damage]").click();
    const row = Array.from({ length: 96 }, (_, x) => colourAt(x, 9));
    return { ...fault, row, marks: marks.length, isMarked: marked !== canvas.toDataURL() };
"""


@pytest.mark.parametrize(("name", "index"), [("a.264", 0), ("a.264", 2), ("a.265", 1)])
@pytest.mark.parametrize("conceal", [False, True])
def test_a_damaged_frame_is_shown_as_far_as_it_was_decoded(page_for, name, index, conceal):
    bitskip.write(name, scene(96, 128, 4), qp=22)
    stream, whole = Path(name).read_bytes(), list(bitskip.decode(name))[index]
    end = whole.coding.offset + whole.coding.size
    Path(name).write_bytes(stream[: end - whole.coding.size // 5] + stream[end:])
    with pytest.raises(bitskip.StreamError) as caught:
        list(bitskip.decode(name))
    seen = use(page_for(name, *["--conceal"] * conceal, status=int(not conceal)), DAMAGE)
    assert (seen["frame"], seen["unit"], seen["text"]) == (index, caught.value.macroblock, str(caught.value))
    assert (seen["marks"], seen["isMarked"]) == (1, True)
    assert f"({index + 1} of {4 if conceal else index + 1})" in seen["place"]
    assert np.abs(np.array(seen["row"]) - whole.to_rgb()[9]).max() <= 1


def test_a_damaged_b_frame_has_its_place_in_output_order(page_for):
    ffmpeg_write("a.264", scene(96, 128, 4), **{"x264-params": "bframes=2:b-adapt=0:scenecut=0:qp=10"})
    first_b = next(frame.coding for frame in bitskip.decode("a.264") if frame.coding.index == 2)
    Path("a.264").write_bytes(Path("a.264").read_bytes()[: first_b.offset + first_b.size // 2])
    assert "Frame 2 (2 of 3)" in use(page_for("a.264", status=1), DAMAGE)["place"]


@pytest.mark.parametrize(
    ("pixels", "parameters"),
    [("yuv422p10le", "qp=30"), ("yuv444p", "qp=30"), ("gbrp", "qp=30"), ("yuv420p", "qp=30:interlaced=1")],
)
def test_other_formats_and_fields(page_for, pixels, parameters):
    clip = scene(96, 64, 4)
    for frame in clip:
        frame.y[1::2] = 255 - np.roll(frame.y[1::2], 9, 1)  # so that fields pay

    def prepare(video):
        video.pix_fmt = pixels.replace("gbrp", "rgb24")

    codec = "libx264rgb" if pixels == "gbrp" else "libx264"
    ffmpeg_write("a.264", clip[:1], codec, prepare=prepare, **{"x264-params": parameters})
    script = """
        const row = Array.from({ length: 96 }, (_, x) => colourAt(x, 41));
        $("[name=apart]").click();
        click(37, 50);
        await until("#block", "Syntax");
        press("Escape");
        const [found, apart] = [facts(), colourAt(37, 50)];
        return { row, facts: found, apart, offersFields: !$("[name=apart]").parentElement.hidden };
    """
    seen, frame = use(page_for("a.264"), script), next(bitskip.decode("a.264"))
    assert np.abs(np.array(seen["row"]) - frame.to_rgb()[41]).max() <= 1
    is_interlaced = "interlaced" in parameters
    line = 37 if is_interlaced else 50  # the third line of the bottom field's macroblock
    assert (seen["offersFields"], seen["facts"][f"Luma at 37, {line}"]) == (
        is_interlaced,
        str(frame.y[line, 37]),
    )
    assert seen["facts"].get("Coded in") == ("the bottom field" if is_interlaced else None)


def test_hevc_inter_units_have_their_own_blocks_and_syntax(page_for):
    thorough = {"amp": 1, "rect": 1, "rd": 5, "limit_modes": 0, "rskip": 0, "early_skip": 0}
    Path("a.265").write_bytes(x265_stream(128, 96, 8, qp=30, bframes=0, **thorough))
    frames = bitskip.decode("a.265", blocks=True)
    index, blocks = next((f.coding.index, f.blocks) for f in frames if (f.blocks.partition % 3 == 0).any())
    rows, columns = np.nonzero((blocks.partition % 3 == 0).any(axis=2))
    x, y, (width, height) = 4 * columns[0], 4 * rows[0], blocks.partition[rows[0], columns[0]].tolist()
    script = f"""
        enter("#go-frame", {index});
        await until("#frame", "Frame {index}");
        click({x + width - 1}, {y + height - 1});
        await until("#block", "Syntax");
        return [facts().Block, [...$(".syntax").rows].slice(1).map((row) => row.innerText.split("\\t"))];
    """
    block, rows = use(page_for("a.265"), script)
    assert block == f"inter {width}x{height} at {x}, {y}"
    (mode,) = (value for _, name, _, value in rows if name == "part_mode")
    assert mode in (("4 (2NxnU)", "5 (2NxnD)") if width > height else ("6 (nLx2N)", "7 (nRx2N)"))
    bits = blocks.bits[y // 4, x // 4] * (max(width, height) // 4) ** 2
    assert sum(len(row[2]) for row in rows) == pytest.approx(bits, abs=2)
