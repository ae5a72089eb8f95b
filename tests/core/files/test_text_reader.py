from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.errors import InputError
from arena.core.files.text_reader import decode, read_text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@given(
    st.lists(st.text("ab.#\xe4\u20ac", min_size=1, max_size=4), max_size=3),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", " \t\n"]),
)
def test_every_way_of_saving_gives_the_same_text(encoding, lines, ending):
    lines = ["the first line", *lines]
    assert decode(ending.join(lines).encode(encoding)) == "\n".join(lines)


def test_invisible_characters_go_and_lines_keep_their_numbers():
    assert decode("a\xa0b\u200b\n\n\ufeffc\x1a".encode()) == "a b\n\nc"


@pytest.mark.parametrize("content", [b"PK\x03\x04\x14\x00 a zipped document", b"{\\rtf1 ...}"])
def test_a_document_is_not_taken_for_text(content):
    Path("file").write_bytes(content)
    with pytest.raises(InputError, match="file: is not a text file"):
        read_text(Path("file"))


@pytest.mark.parametrize("name", ["missing", "."])
def test_what_cannot_be_opened_is_bad_input(name):
    with pytest.raises(InputError, match="cannot be read"):
        read_text(Path(name))


def test_a_file_may_be_as_large_as_the_limit():
    Path("file").write_bytes(b"x" * 2048)
    assert len(read_text(Path("file"), 2048)) == 2048
    with pytest.raises(InputError, match="larger than the limit of 1 KB"):
        read_text(Path("file"), 2047)


def test_one_stray_byte_does_not_garble_a_utf8_file():
    assert decode("Tônî ".encode() + b"\xff") == "Tônî \ufffd"


@pytest.mark.parametrize(
    ("name", "has_warning"),
    [
        ("Робот".encode("cp1251"), True),
        ("机器人".encode("gbk"), True),
        ("ロボット".encode("cp932"), True),
        ("로봇".encode("cp949"), True),
        ("Tônî ".encode() + b"\xff", True),
        ("Робот".encode(), False),
        ("„Größe“ ……… blåbær".encode("cp1252"), False),
    ],
)
def test_text_in_another_code_page_gets_a_warning(name, has_warning, caplog):
    Path("file").write_bytes(b"version: 1\nname: " + name)
    assert read_text(Path("file")).startswith("version: 1\nname: ")
    assert len(caplog.messages) == has_warning
    assert all(text.startswith("file, line 2: 'name: ") for text in caplog.messages)


def test_a_long_run_of_carriage_returns_is_read():
    """If each were searched to the end of the run, this would take many minutes."""
    assert decode(b"\r" * 500_000 + b"a\r\r\n\nb") == "\n" * 500_000 + "a\n\nb"


@pytest.mark.parametrize("text", ["a\ufffdb", "\xe4 \ufffd\ufffd"])
def test_a_saved_replacement_character_is_valid_utf8(text):
    assert decode(text.encode()) == text
