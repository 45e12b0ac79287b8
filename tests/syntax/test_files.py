import codecs
import io
import unicodedata

import pytest
from support.reading import marked, parse

from sayso.model.diagnostics import ModelError
from sayso.syntax.limits import MAX_FILE_BYTES
from sayso.syntax.load import load

TEXT = "# Café\nprotocol p\nrole R(A) {\n    fresh clé\n    send clé\n}\n"
SPDL = "protocol p(I, R) { role I { fresh n: Nonce; send_1(I, R, n); } role R { var n: Nonce; recv_1(I, R, n); } }"
SAVED = {
    "UTF-8 with a mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "UTF-16 without a mark": TEXT.encode("utf-16-le"),
    "UTF-16 big-endian without a mark": TEXT.encode("utf-16-be"),
    "UTF-32": TEXT.encode("utf-32"),
    "Windows-1252": TEXT.encode("cp1252"),
    "two encodings": TEXT.encode().replace("é".encode(), b"\xe9", 2),
    "CR": TEXT.replace("\n", "\r").encode(),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR CR LF": TEXT.replace("\n", "\r\r\n").encode(),
    "tabs": TEXT.replace(" ", "\t").encode(),
    "no-break spaces": TEXT.replace(" ", "\xa0").encode(),
    "zero-width spaces": TEXT.replace("se", "s\u200be").encode(),
    "separate accents": unicodedata.normalize("NFD", TEXT).encode(),
    "end-of-file mark": TEXT.encode() + b"\x1a",
}


@pytest.fixture
def save(tmp_path):
    def write(data, name="my modèle.sayso"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write


def refusal(path, **options):
    with pytest.raises(ModelError) as caught:
        load(path, **options)
    (error,) = caught.value.diagnostics
    assert error.span.file == str(path)
    return error.message


@pytest.mark.parametrize("form", SAVED)
def test_a_file_gives_the_same_model_and_places_however_it_was_saved(form, save):
    model = load(save(SAVED[form]))
    assert model == parse(TEXT)
    span = model.roles[0].steps[0].span
    assert (span.line, span.column) == (5, 5)


def test_a_guessed_encoding_gets_a_warning_at_the_first_guess(save):
    (warning,) = load(save(SAVED["Windows-1252"])).warnings
    assert "Windows-1252" in warning.message
    assert (warning.span.line, marked(warning)) == (1, "é")


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAVED["UTF-16"])))
    assert load("-").sources == {"<stdin>": TEXT}


@pytest.mark.parametrize(
    ("text", "name", "language"),
    [(TEXT, "a.txt", "sayso"), (SPDL, "a.txt", "spdl"), (SPDL, "a.SPDL", "spdl"), (TEXT, "a", "sayso")],
)
def test_the_language_is_told_by_extension_or_else_by_content(text, name, language, save):
    assert load(save(text.encode(), name)).language == language


def test_automatic_claims_are_refused_for_a_sayso_model(save):
    assert "only to SPDL" in refusal(save(TEXT.encode()), auto_claims=True)


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"PK\3\4\0\0\xff\xfe\0\0", "not a text file"), (SAVED["UTF-16"][:-1], "damaged"), (None, "larger than")],
)
def test_a_file_that_holds_no_model_text_is_refused(data, words, save):
    assert words in refusal(save(data or b" " * (MAX_FILE_BYTES + 1)))


def test_a_path_that_is_no_file_is_refused(tmp_path):
    assert "folder" in refusal(tmp_path)
    assert "no such file" in refusal(tmp_path / "missing.sayso")
    assert "cannot read" in refusal("nul\0byte")
