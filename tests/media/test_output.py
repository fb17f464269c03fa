import os
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from bitskip import MediaError, OptionError
from bitskip.media.output import keep_partial, output_file, refuse_overwrite


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("failure", [ValueError, KeyboardInterrupt])
def test_a_failure_leaves_everything_as_it_was(tmp_path, failure):
    (tmp_path / "old").write_bytes(b"precious")
    for name in ("old", "new"):
        with pytest.raises(failure), output_file(tmp_path / name) as file:
            file.write(b"half")
            raise failure
    assert contents(tmp_path) == {"old": b"precious"}


def test_a_link_and_a_mode_survive(tmp_path):
    (tmp_path / "real").write_bytes(b"old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    with output_file(tmp_path / "link") as file:
        file.write(b"new")
    assert (tmp_path / "link").is_symlink()
    assert contents(tmp_path) == {"real": b"new", "link": b"new"}
    assert stat.S_IMODE((tmp_path / "real").stat().st_mode) == 0o640


def test_a_named_pipe_is_written_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.y4m")
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_bytes)
        with output_file(pipe) as file:
            file.write(b"through")
    assert received.result() == b"through"
    assert pipe.is_fifo()


def test_a_place_that_cannot_be_written_is_explained(tmp_path):
    for path, message in ((tmp_path, "Is a directory"), (tmp_path / "no" / "a", "No such file")):
        with pytest.raises(MediaError, match=f"cannot write {path}: {message}"), output_file(path):
            pass


def test_partial_files_say_so_and_replace_nothing(tmp_path):
    for data in (b"first", b"second"):
        with pytest.raises(ValueError), output_file(tmp_path / "a.yuv") as file:
            file.write(data)
            raise ValueError(keep_partial(file, tmp_path / "a.yuv"))
    assert contents(tmp_path) == {"a.partial.yuv": b"first", "a.partial2.yuv": b"second"}


def test_the_input_is_refused_as_output_under_any_name(tmp_path):
    (source := tmp_path / "in").write_bytes(b"data")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for name in ("in", "soft", "hard", f"../{tmp_path.name}/in"):
        with pytest.raises(OptionError, match="is also the input"):
            refuse_overwrite([source], [tmp_path / name])
    for same in (tmp_path / "new", "-"):
        with pytest.raises(OptionError, match="is also another output"):
            refuse_overwrite([source], [same, same])
    refuse_overwrite([source], [os.devnull, os.devnull, None, tmp_path / "new"])
