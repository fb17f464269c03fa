from tests.bitskip.conftest import clip, command, folder  # noqa: F401
