import sys

from support.commands import sayso


def test_without_the_extra_the_command_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls.lsp.server", None)
    result = sayso("lsp", "--stdio")
    assert (result.code, result.out) == (2, "")
    assert "pip install '.[lsp]'" in result.err
