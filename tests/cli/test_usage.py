import re

import pytest

EXAMPLE = "data/planted-200.clq"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "usage"),
        (["solve"], "no command 'solve'"),
        (["cliqeu"], "did you mean 'clique'?"),
        (["clique", EXAMPLE, "--time-limt=1"], "did you mean '--time-limit'?"),
        (["clique", EXAMPLE, "-json"], "did you mean '--json'?"),
        (["boxqp", EXAMPLE, "--method=fcator"], "takes auto|factor, not 'fcator'; did you mean"),
        (["mis", EXAMPLE], "did you mean 'clique --complement'?"),
        (["cover", EXAMPLE], "did you mean 'clique --cover'?"),
        (["clique", EXAMPLE, "--independent-set"], "did you mean '--complement'?"),
        (["clique"], "needs GRAPH"),
        (["clique", EXAMPLE, "more"], "does not expect 'more'"),
        (["clique", EXAMPLE, "--threads"], "needs a value"),
        (["clique", EXAMPLE, "--time-limit", "1O"], "not '1O'"),
        (["clique", EXAMPLE, "--fast"], "no option --fast"),
        (["clique", EXAMPLE, "--sizes", "9"], "does not apply"),
        (["clique", EXAMPLE, "--method=walk", "--no-polish"], "forbids"),
        (["clique", "missing.clq"], "missing.clq: No such file"),
        (["generate", "tree", "5"], "no family 'tree'"),
    ],
)
def test_misuse_exits_with_2_and_a_cause(motzkin, words, cause):
    done = motzkin.run(*words, code=2)
    assert cause in done.stderr
    assert done.stdout == ""


def test_every_command_has_help_and_every_option_is_in_the_manual(motzkin, root):
    manual = "".join(page.read_text() for page in (root / "docs").glob("*.md"))
    commands = re.findall(r"^  (\w+) ", motzkin.run("--help").stdout, re.M)
    assert "clique" in commands
    for command in commands:
        text = motzkin.run(command, "--help").stdout
        assert text.index(f"  motzkin {command}") < text.index("common options")
        assert max(map(len, text.splitlines())) <= 80
        assert [name for name in re.findall(r"^  (--\S+)", text, re.M) if name not in manual] == []


def test_version(motzkin):
    assert re.fullmatch(r"motzkin \d+\.\d+\.\d+\n", motzkin.run("--version").stdout)


def test_bench_gives_rates_beside_their_baselines(motzkin):
    words = ["bench", "--sizes", 70, "--duration", 0.01, "--threads", 2, "--device", "cpu"]
    rows = motzkin.json(*words)["rows"]
    by_kernel = {row["kernel"]: row for row in rows if row["threads"] == 1}
    descents, sgemm = by_kernel["graph-quotient"], by_kernel["sgemm"]
    ratio = descents["evaluations_per_second"] / sgemm["evaluations_per_second"]
    assert descents["ratio"] == pytest.approx(ratio, rel=1e-3)
    assert by_kernel["walk"]["moves_per_second"] > 0
    assert len(motzkin.run(*words).stdout.splitlines()) == len(rows) + 1
