import logging

import pytest

from generators import draw, generate
from generators.crossword.grid_file import read_grid
from generators.crossword.seeded_grid import seeded_grid
from generators.crossword.words import read_words
from generators.text_files import FileError
from solver import solve

GRID = "..#\n...\n#.A\n"


@pytest.fixture
def file(tmp_path):
    def write(content, name="file.txt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def all_words(word_list):
    return sorted(word for words in word_list.by_length.values() for word in words)


@pytest.mark.parametrize(("distinct", "fills"), [("false", 4), ("true", 2)])
def test_words_differ_unless_told_otherwise(file, distinct, fills):
    grid, words = file("..\n..", "g"), file("ab\ncd\nac\nbd\n", "w")
    problem = generate(f"crossword:grid={grid},words={words},distinct={distinct}")
    assert solve(problem, all_solutions=True).solutions == fills


def test_given_letters_stay(file):
    grid, words = file(".É#", "g"), file("at\nbe", "w")
    problem = generate(f"crossword:grid={grid},words={words}")
    assert draw(problem, solve(problem).solution) == "B E #"


@pytest.mark.parametrize(("grid", "word"), [("İ....", "İZMİR"), ("...ς", "ΟΔΟΣ")])
def test_a_letter_is_the_same_in_a_grid_and_in_a_word(file, grid, word):
    problem = generate(f"crossword:grid={file(grid, 'g')},words={file(word, 'w')}")
    assert solve(problem, all_solutions=True).solutions == 1


@pytest.mark.parametrize("grid", ["....", "q.", "я."])
def test_a_slot_that_no_word_fits_is_unsatisfiable(file, grid):
    assert (
        solve(generate(f"crossword:grid={file(grid, 'g')},words={file('at', 'w')}")).status
        == "unsat"
    )


@pytest.mark.parametrize(
    "content",
    [
        GRID.encode("utf-8-sig"),
        GRID.encode("utf-16"),
        GRID.encode("utf-16-be"),
        GRID.replace("\n", "  \r\n"),
        "# a small grid\n\n. . #\n. . .  // middle\n# . a",
        "__*\n___\n*_A",
        "--.\n---\n.-A",
        ".,.,#\n.,.,.\n#,.,A",
    ],
)
def test_a_grid_reads_the_same_however_it_was_saved(file, content):
    assert read_grid(file(content)).rows == ("..#", "...", "#.a")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("...\n\n..\n...", "line 3: 2 squares where other rows have 3"),
        ("...\n.7.", "line 2: square 2 is '7'"),
        ("...\n.X.", "line 2: X could be a black square or a letter"),
        ("# SIT #\n.....", "line 1: this could be a row or a comment"),
        ("\n", "no grid"),
        ("##", "every square is black"),
        (b"\x89PNG\0\0\0\0", "not a text file"),
    ],
)
def test_a_malformed_grid_is_refused(file, content, cause):
    with pytest.raises(FileError, match=cause):
        read_grid(file(content))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_entries_are_reduced_to_their_letters(file, caplog, monkeypatch, encoding):
    monkeypatch.setattr(logging.getLogger("generators"), "propagate", True)
    caplog.set_level(logging.INFO, "generators")
    text = "# list\r\nCafé\r\ncafe \r\n\r\nAaron's rod\r\nZEBRA;50\r\nR2D2\r\n"
    assert all_words(read_words(file(text.encode(encoding)))) == ["aaronsrod", "cafe", "zebra"]
    for count in ("1 phrases joined", "1 folded", "1 duplicates dropped", "1 dropped for digits"):
        assert count in caplog.text


def test_what_follows_a_word_is_not_part_of_it(file):
    text = "cat/SM\ndog,noun\nelk\t3\nfox 12\nwell, well\nनमस्ते"
    assert all_words(read_words(file(text))) == ["cat", "dog", "elk", "fox", "wellwell", "नमस्ते"]


def test_other_alphabets_stay_whole(file):
    assert all_words(read_words(file("Йод\nёж\nstraße"))) == ["straße", "йод", "ёж"]
    swedish = [f"{a}{b}" for a in "åäö" for b in "bdfgklmn"]
    assert all_words(read_words(file("\n".join(swedish)))) == sorted(swedish)
    assert all_words(read_words(file("año\nano"), "keep")) == ["ano", "año"]


@pytest.mark.parametrize("size", [2, 5, 6, 15])
def test_seeded_grids_are_legal(size):
    for seed in range(3):
        grid = seeded_grid(size, 0.2, seed)
        assert "".join(grid.rows) == "".join(grid.rows)[::-1]
        assert min(map(len, grid.runs())) >= min(3, size)
        assert size < 15 or 0.18 < "".join(grid.rows).count("#") / size**2 < 0.22


@pytest.mark.parametrize(
    ("model", "sizes"),
    [("letter", (21, 26, 10, 23)), ("dual", (10, 4174, 2, 34)), ("hidden", (31, 4174, 2, 55))],
)
def test_the_published_sizes_of_grid_05_03(data, model, sizes):
    problem = generate(
        f"crossword:grid=grids/05.03.txt,words=words/linux.words,model={model}", data
    )
    domain = max(len(variable.domain) for variable in problem.variables)
    arity = max(len(constraint.scope) for constraint in problem.constraints)
    assert (len(problem.variables), domain, arity, len(problem.constraints)) == sizes


@pytest.mark.parametrize("model", ["letter", "dual", "hidden"])
def test_every_model_draws_the_grid(file, model):
    grid, words = file("c..\n.#.\n##.", "g"), file("cat\nco\ntoe\nno", "w")
    problem = generate(f"crossword:grid={grid},words={words},model={model}")
    assert draw(problem, solve(problem).solution) == "C A T\nO # O\n# # E"


def test_a_stroke_is_folded_like_an_accent(tmp_path):
    (tmp_path / "words").write_text("Øre\nłódź\n", encoding="utf-8")
    assert read_words(tmp_path / "words").by_length == {3: ["ore"], 4: ["lodz"]}
