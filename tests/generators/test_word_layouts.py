import logging

import pytest

from generators.colouring import read_graph
from generators.crossword.grid_file import read_grid
from generators.crossword.words import read_words
from generators.text_files import FileError


def words_of(tmp_path, text):
    (tmp_path / "words").write_text(text)
    return sorted(word for own in read_words(tmp_path / "words").by_length.values() for word in own)


@pytest.mark.parametrize(
    "text",
    [
        *(separator.join(["cat", "are", "the"]) for separator in (",", ", ", " ", ";", "\t", "|")),
        '"cat","are","the"\n',
        '["cat", "are", "the"]',
        '[\n  "cat",\n  "are",\n  "the"\n]\n',
        "// all of them\nconst WORDS = ['cat', 'are',\n'the'];",
        '{"cat": 1, "are": 1, "the": 1}',
        '{"name": "mine", "words": ["cat", "are", "the"]}',
        '"cat"\n"are"\n"the"',
        '"cat","a small animal"\n"are","a unit of area"\n"the","an article"',
        "cat: a small animal\nare: a unit of area\nthe",
        "cat - a small animal\nare - a unit\nthe - an article",
        "CAT a small animal [n CATS]\nARE a unit [n -S]\nTHE an article",
        "cat (n.) a small animal\nare (n.) a unit\nthe (art.) that one",
        "cat\ta small furry animal\nare\ta unit of some area\nthe\tan article",
    ],
)
def test_a_list_reads_the_same_however_it_is_laid_out(tmp_path, text):
    assert words_of(tmp_path, text) == ["are", "cat", "the"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cat a small animal\nare a unit of area", "several words"),
        ("cat,are,the\ndog,was,one", "several words"),
        ('"cat", "are", "the",\n"dog", "was", "one"', "several words"),
        ('[{"word": "cat"}, {"word": "are"}]', "not like one list"),
    ],
)
def test_a_list_that_could_be_read_in_two_ways_is_refused(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        words_of(tmp_path, text)


def test_phrases_stay_whole_and_what_is_dropped_is_reported(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    assert words_of(tmp_path, "ice cream\nhot dog;50\ncat,are") == ["cat", "hotdog", "icecream"]
    assert "2 scores, definitions or further columns dropped" in caplog.text


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"\x12\x34ACROSS&DOWN\0\x01\x02\0", "Across Lite"),
        (b'{"version": "http://ipuz.org/v2", "puzzle": [[1, 2]]}', "ipuz"),
        (b"Title: Mini\nAuthor: A\n\n\nAB\nCD\n\n\nA1. First two ~ AB\n", "xd"),
        (b"24\nc a graph\np edge 3 2\n\0\x80\x40", "binary DIMACS"),
    ],
)
@pytest.mark.parametrize("read", [read_grid, read_words, read_graph])
def test_another_format_is_refused_by_its_name(tmp_path, content, name, read):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(FileError, match=name):
        read(tmp_path / "file")


def test_vertex_weights_are_ignored_with_a_note(tmp_path, caplog):
    (tmp_path / "g.col").write_text("p edge 3 2\nn 1 4\nv 2 1.5\ne 1 2\ne 2 3\nn 3 2\n")
    assert read_graph(tmp_path / "g.col") == (3, [(0, 1), (1, 2)])
    assert "weights of 3 vertices are ignored" in caplog.text
