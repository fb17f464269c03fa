"""`bitskip fuzz`."""

import functools
import secrets
import shlex
import sys
import tempfile
import textwrap
import time
from contextlib import closing, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from bitskip.commands import terminal
from bitskip.commands.coding_flags import as_flags, chosen_options, with_coding_flags
from bitskip.commands.flags import parsed_size, switch, valued
from bitskip.conformance.extras import require_extra
from bitskip.conformance.words import counted
from bitskip.picture.errors import OptionError, VerificationError

if TYPE_CHECKING:
    from bitskip.conformance.fuzzing.campaign import Campaign

WIDTH, TOPIC_WIDTH = 110, 22


@with_coding_flags
def fuzz(
    examples: Annotated[int, valued("N", "How many round trips.", least=1)] = 500,
    seed: Annotated[int | None, valued("N", "The same seed draws the same. Default: a new one.")] = None,
    jobs: Annotated[int | None, valued("N", "Round trips at once. Default: all cores.", least=0)] = None,
    output: Annotated[Path, valued("DIR", "Where a failure is saved.", "-o", "--output")] = Path(
        "fuzz-failure"
    ),
    replay: Annotated[Path | None, valued("DIR", "Only repeat the failure that was saved there.")] = None,
    size: Annotated[str | None, valued("WxH", "Of every clip.")] = None,
    frames: Annotated[int | None, valued("N", "Of every clip.", least=1)] = None,
    depth: Annotated[int | None, valued("8|9|10", "Of every clip.")] = None,
    json: Annotated[bool, switch("Print the result as JSON.")] = False,
    **coding: Any,
) -> None:
    """Prove that encoder and decoders agree, on drawn pictures and options.

    Those of encode's flags that you give stay fixed. All others are drawn, whatever their default.
    """
    require_extra("fuzz", "hypothesis")
    from hypothesis.configuration import set_hypothesis_home_dir

    from bitskip.conformance.fuzzing import case
    from bitskip.conformance.fuzzing.campaign import Campaign, cases
    from bitskip.conformance.workers import Workers

    fixed = functools.partial(chosen_options, coding)
    if replay and (seed, size, frames, depth) != (None,) * 4:
        raise OptionError("--replay draws nothing, so --seed, --size, --frames and --depth do not apply")
    with redirect_stdout(sys.stderr):  # for what a user's file prints
        strategy = cases(fixed(), depth, frames=frames, size=parsed_size(size))
    seed = secrets.randbelow(10**6) if seed is None else seed
    start = time.monotonic()
    with closing(Workers(jobs)) as workers, tempfile.TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)  # or it would leave a folder of its own in the user's
        campaign = Campaign(strategy, fixed, workers)
        if replay:
            campaign.run_one(case.load(replay))
        else:
            with terminal.progress("Round trips", examples) as advance:
                campaign.run(examples, seed, advance)
        seconds = time.monotonic() - start
        if campaign.failure and not replay:
            with terminal.progress("Shrinking a failure", None) as advance:
                campaign.shrink(advance)

    failure = None
    if campaign.failure:
        flags = as_flags(coding)
        folder = replay or case.save(campaign.failure, output, flags)
        failure = {
            "reason": campaign.failure.reason,
            "case": str(campaign.failure.case),
            "folder": str(folder),
            "command": shlex.join(["bitskip", "fuzz", "--replay", str(folder), *flags]),
        }
    result = {"seed": None if replay else seed, "passed": campaign.passed, "seconds": seconds}
    if json:
        terminal.print_json(result | {"covered": campaign.coverage.as_record(), "failure": failure})
    else:
        _print_result(campaign, result["seed"], seconds, failure)
    if failure:
        raise VerificationError(failure["reason"])


def _print_result(campaign: "Campaign", seed: object, seconds: float, failure: dict[str, str] | None) -> None:
    lines = list(campaign.coverage.lines())
    for topic, text in lines:
        wrapped = textwrap.fill(text.replace(" ", "\0").replace(",\0", ", "), WIDTH - TOPIC_WIDTH)
        print(topic.ljust(TOPIC_WIDTH) + wrapped.replace("\0", " ").replace("\n", "\n" + TOPIC_WIDTH * " "))
    passed = f"{counted(campaign.passed, 'round trip')} passed in {seconds:.1f} s"
    print("\n" * bool(lines) + passed + ("" if seed is None else f", with --seed {seed}") + ".")
    if failure:
        for label, key in (("Failed on", "case"), ("Saved in", "folder"), ("Repeat with", "command")):
            print(f"{label}: {terminal.printable(failure[key])}")
