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
        '{"tags": ["fun"], "words": {"cat": "a pet", "are": "a unit", "the": "an article"}}',
        '{"cat": {"means": "a pet"}, "are": {"means": "a unit"}, "the": {}}',
        *(f"cat{mark}a pet\nare{mark}a unit\nthe{mark}that" for mark in ":=\u2014("),
        "cat n.\nare v.\nthe adj.",
        "1. cat\n2. are - a unit\n3. the - that",
        "900 cat\n80\tare\n7,the",
        "id,word\n1,cat\n2,are\n3,the",
        "My list,\nclue,answer\nA pet,cat\nA unit,are\nThat,the",
        "word;count\ncat;3\nare;2\nthe;1",
        'clue,answer\n"A pet, often",CAT\nA unit,ARE\nThat,THE',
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
        ('{"title": "Farm", "words": "cat, dog, hen"}', "not like one list"),
        ('{"farm": {"cat": "a pet"}}', "not like one list"),
        ("Animals\ncat, dog, hen, pig, cow", "such as 'cat, dog"),
        ("Animals\n" + "cat dog hen " * 5, "such as 'cat dog"),
        ("C: cat, cow\nD: dog, doe", "such as 'C: cat"),
        ("Animals\n" + "<li>cat</li>\n" * 3, "few words in it: entries such as '<li>"),
    ],
)
def test_a_list_that_could_be_read_in_two_ways_is_refused(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        words_of(tmp_path, text)


def test_phrases_stay_whole_and_what_is_dropped_is_reported(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    assert words_of(tmp_path, "ice cream\nhot dog;50\ncat,are") == ["cat", "hotdog", "icecream"]
    assert "2 scores, definitions or further columns dropped (such as 'hot dog;50')" in caplog.text
    assert words_of(tmp_path, "cat,pet\nterm,period\nare,unit") == ["are", "cat", "term"]
    assert words_of(tmp_path, "ice cream, hot dog, cat") == ["cat", "hotdog", "icecream"]


@pytest.mark.parametrize(("name", "count"), [("list.csv", 2), ("list.txt", 3)])
def test_only_a_table_has_a_heading(tmp_path, caplog, name, count):
    caplog.set_level(logging.INFO)
    (tmp_path / name).write_text("word\nbear\nlion")
    assert len(read_words(tmp_path / name)) == count
    assert ("the heading 'word' dropped" in caplog.text) == (count == 2)


def test_a_path_of_a_format_that_we_lack_is_refused_by_its_ending(cli):
    assert "no .puz files" in cli.refuses("solve", "daily.puz")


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
