import os

import pytest

from sayso.syntax.parser import build_parser


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """The cache folder for a small grammar."""
    (tmp_path / "tiny_grammars").mkdir()
    (tmp_path / "tiny_grammars" / "__init__.py").touch()
    (tmp_path / "tiny_grammars" / "tiny.lark").write_text('start: "a"+')
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "sayso"


def comes_from_cache(**options):
    parser = build_parser("tiny_grammars", "tiny.lark", **options)
    assert parser.parse("aa").data == "start"
    return parser.source_path == "<deserialized>"


def test_tables_are_built_once_for_each_set_of_options(cache):
    assert [comes_from_cache(), comes_from_cache(), comes_from_cache(lexer="basic")] == [False, True, False]
    assert len(list(cache.iterdir())) == 2


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"a", b"b")])
def test_damaged_tables_are_built_again(cache, damage):
    comes_from_cache()
    (file,) = cache.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [comes_from_cache(), comes_from_cache()] == [False, True]


def test_parsing_works_when_there_can_be_no_cache(cache):
    cache.write_text("a file where the folder should be")
    assert [comes_from_cache(), comes_from_cache()] == [False, False]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_tables_that_others_could_have_written_are_never_loaded(cache):
    comes_from_cache()
    assert cache.stat().st_mode & 0o777 == 0o700
    (file,) = cache.iterdir()
    file.chmod(0o666)
    assert not comes_from_cache()
    cache.chmod(0o777)
    assert not comes_from_cache()
