import shutil
import subprocess
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.made_up import Campaign

ODD = r"[a_b] $x^2$ & 50% #1 {\input} ~<--é>" + "\u03b1"


@pytest.fixture
def campaign(cli):
    with closing(Campaign(Path("results.db"))) as made:
        for instance in range(8):
            made.run("quick", 0.5, instance=instance)
            made.run(ODD, 2, "timeout" if instance > 5 else "sat", instance=instance)
        made.optimisation("quick", "best", "maximize", "sat", 0.5, [(0, 4)], optimal=True)
        made.optimisation(ODD, "best", "maximize", "timeout", 10, [(0, 2)])
        made.database.commit()
        yield made


def test_the_files_have_the_scores_and_keep_names_as_text(cli, campaign):
    cli.ok("paper", "--out", "paper")
    assert r"1 & \parbox[t]{0.26\linewidth}{\raggedright quick\strut} & 9 & 3 & 0.500 &  \\" in (
        ranking := Path("paper/ranking.tex").read_text()
    )
    assert "& 6 & 0 & 8.000 & 0.582 to 14.418" in ranking
    assert r"& 0 & 0 & 0.0 & 50.0\%" in Path("paper/optimisation.tex").read_text()
    assert r"All & 9 & \textbf{9} & 6" in Path("paper/families.tex").read_text()
    for name in ("cactus", "profile", "scatter"):
        drawing = ElementTree.parse(f"paper/{name}.svg").getroot()
        assert drawing.get("width") == "237.6pt"
        assert ODD in "".join(drawing.itertext())
        assert b"/Subtype /Image" not in Path(f"paper/{name}.pdf").read_bytes()


def test_an_experiments_section(cli, campaign):
    for instance in range(8):
        campaign.run("broken", 0.001, "error", instance=instance)
    campaign.database.commit()
    ending = cli("paper", "--out", "paper", "--name", f"{ODD}=slow", "--name", "quick=Ours")
    assert "Warning: broken ended in an error in 8 of its 8 runs." in ending.err
    texts = {path.stem: path.read_text() for path in Path("paper").glob("*.tex")}
    assert "broken ended in an error" in texts["ranking"]
    assert r"& Virtual best & 8 &  & 0.500 &  \\" in texts["ranking"]
    assert r"& \textbf{0.50} & TO & ERR & 0.50 \\" in texts["instances"]
    # Eight of eight is 2 / 256, and six of six 2 / 64. The two least are corrected by three.
    assert r"Ours & slow & 8 & 0 & 0 & 0.023 \\" in texts["paired"]
    assert r"slow & broken & 6 & 0 & 2 & 0.031 \\" in texts["paired"]
    assert "Each run had 10 s of CPU time and 500 MB of memory." in texts["setup"]
    assert "nobody" in cli.refuses("paper", "--out", "paper", "--name", "nobody=x")
    assert "two" in cli.refuses("paper", "--out", "paper", "--name", "quick=broken")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.slow
def test_everything_compiles_within_a_column(cli, campaign):
    cli.ok("paper", "--out", "paper")
    rows = cli.ok("sql", "SELECT solver, -1 AS a_b FROM scores", "--format", "latex")
    with Path("paper/families.tex").open("a") as last:
        last.write("\\tiny " + rows)
    command = ["pdflatex", "-interaction=nonstopmode", "preview.tex"]
    compiled = subprocess.run(
        command, cwd="paper", capture_output=True, text=True, errors="replace"
    )
    assert compiled.returncode == 0, compiled.stdout
    assert r"Overfull \hbox" not in compiled.stdout


@pytest.mark.slow
def test_it_replaces_only_its_own_files(cli, campaign):
    assert "quick" in cli.refuses("paper", "--out", "paper", "--scatter", "nobody")
    assert "no campaign 7" in cli.refuses("paper", "--out", "paper", "--campaign", 7)
    Path("ranking.tex").write_text("mine")
    assert "left alone" in cli.refuses("paper", "--out", ".")
    Path("ranking.tex").unlink()
    cli.ok("paper", "--out", ".")
    campaign.database.execute("UPDATE instance SET sense = NULL")
    cli.ok("paper", "--out", ".")
    assert not Path("optimisation.tex").exists()


def test_another_metric_and_the_two_classic_studies(cli):
    experiment = """goal = "all"
        instances = [{ name = "random", n = 9, d = 4, m = 16, tightness = [0.5, 0.7], seed = [1, 2] }]
        algorithms = ["bt", "fc"]
        estimators = [{ name = "knuth", budget = [100, 400] }]"""
    cli.run(f"[[experiment]]\n{experiment}")

    def words(name):
        return " ".join(ElementTree.parse(name).getroot().itertext())

    cli.ok("paper", "--out", "paper")
    assert "Median: Checks" in words("paper/sweep-random-tightness.svg")
    assert "share satisfiable" in words("paper/sweep-random-tightness.svg")
    studies = [words(path) for path in Path("paper").glob("estimators-random*.svg")]
    assert {all(word in own for word in ("Bias", "Coverage", "knuth")) for own in studies} == {True}
    cli.ok("paper", "--out", "paper", "--metric", "Visits")
    assert all("Visits" in words(f"paper/{n}.svg") for n in ("cactus", "sweep-random-tightness"))
    assert "1 & fc" in Path("paper/ranking.tex").read_text()
    assert "there are: time" in cli("paper", "--out", "paper", "--metric", "nodes").err


def test_sql_prints_markdown_and_latex(cli, campaign):
    query = "SELECT 'a|b_c *d*' AS name, -1.5 AS n_1, NULL AS none"
    assert cli.ok("sql", query, "--format", "markdown").splitlines() == [
        "| name | n_1 | none |",
        "| --- | ---: | ---: |",
        r"| a\|b_c \*d\* | -1.5 |  |",
    ]
    assert cli.ok("sql", query, "--format", "latex").splitlines() == [
        *(r"\begin{tabular}{lrr}", r"\toprule", r"name & n\_1 & none \\", r"\midrule"),
        *(r"a\textbar{}b\_c {*}d{*} & $-$1.5 &  \\", r"\bottomrule", r"\end{tabular}"),
    ]
