"""The `bitskip` command: picks a subcommand, and turns its errors into one line and an exit status.

Runs are short, so nothing is imported before it is known to be needed.
"""

import gc
import os
import sys

from bitskip import __version__

FAILED, WRONG_USAGE = 1, 2
SIGNALLED = 128  # plus the signal's number, as shells report it


def main() -> None:
    if sys.argv[1:] == ["--version"]:
        print(f"bitskip {__version__}")
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that we never use
    status = run(sys.argv[1:])
    gc.freeze()  # spares the collections at exit
    sys.exit(status)


def run(arguments: list[str]) -> int:
    import signal

    from bitskip.commands import terminal
    from bitskip.picture.errors import BitskipError, OptionError

    terminal.take_over()
    try:
        _dispatch(arguments)
        sys.stdout.flush()
    except SystemExit as end:
        return int(end.code or 0)
    except BrokenPipeError:
        return SIGNALLED + signal.SIGPIPE
    except KeyboardInterrupt:
        return SIGNALLED + signal.SIGINT
    except MemoryError:
        terminal.complain("there is not enough memory")
        return FAILED
    except (BitskipError, OSError) as error:
        terminal.complain(str(error))
        return WRONG_USAGE if isinstance(error, OptionError) else FAILED
    finally:
        terminal.drop_unwritable_output()
    return 0


def _dispatch(arguments: list[str]) -> None:
    from bitskip.commands.app import command_in
    from bitskip.commands.heap import prepare_heap

    if arguments[:1] == ["encode"]:
        from bitskip.commands.x264_flags import refuse_missing

        refuse_missing(arguments)
    prepare_heap()
    gc.disable()  # imports make many objects and no garbage
    try:
        command = command_in(arguments)
    finally:
        gc.freeze()
        gc.enable()
    command()


if __name__ == "__main__":
    main()
