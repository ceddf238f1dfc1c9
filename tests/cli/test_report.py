import csv
import gzip
import io
import json

import numpy as np
import pytest


def test_csv_has_gaps_and_keeps_names_as_text(motzkin, tmp_path):
    results, table = tmp_path / "run.jsonl", tmp_path / "best.tsv"
    rows = [
        {"input": "a/C125.9.clq.gz", "status": "time_limit", "value": 33, "vertices": []},
        {"input": '=1+2,"x"', "status": "optimal", "value": -0.25, "maximize": False},
        {"input": "heavy", "status": "optimal", "value": 2**61 + 1, "vertices": []},
    ]
    results.write_text("".join(json.dumps(row) + "\n" for row in rows) + '{"schema":1,"inp')
    table.write_text('file\tn\tbest\nb/C125.9.clq\t125\t34\n=1+2,"x"\t2\t-0.5\nhorn\t5\tyes\n')
    done = motzkin.run("report", results, "--best-known", table)
    cells = [(r["input"], r["value"], r["gap"]) for r in csv.DictReader(io.StringIO(done.stdout))]
    assert cells == [
        ("a/C125.9.clq.gz", "33", "1"),
        ('\'=1+2,"x"', "-0.25", "0.25"),
        ("heavy", str(2**61 + 1), ""),
    ]
    assert "best.tsv:4: left out" in done.stderr
    assert "unfinished" in done.stderr


def test_the_gap_to_the_bound_needs_no_table(motzkin):
    line = '{"input":"g","status":"time_limit","value":7,"bound":11.5}\n'
    (row,) = csv.DictReader(io.StringIO(motzkin.run("report", "-", stdin=line).stdout))
    assert (row["gap"], row["bound_gap"]) == ("", "4.5")


def test_what_is_no_result_is_refused(motzkin, tmp_path):
    out = tmp_path / "report.html"
    assert "horn.txt:2" in motzkin.run("report", "data/horn.txt", "--out", out, code=2).stderr
    assert not out.exists()


TABLES = {
    "plain": b"g\t7.5\nh\t2\n",
    "spreadsheet": 'Our records;\r\n"Best";"Name"\r\n7,5;"g"\r\n2;h\r\n;\r\n'.encode("utf-16"),
    "pandas": b",instance,n,best_known\r0,g.clq,5,7.5\r1,h,5,2\r",
    "gzip": gzip.compress(b"g 7.5\nh 2\n"),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_and_results_as_people_save_them(motzkin, tmp_path, name):
    results, table = tmp_path / "run.jsonl", tmp_path / "best"
    rows = [{"input": each, "status": "optimal", "value": 2, "vertices": []} for each in "gh"]
    results.write_bytes("".join(json.dumps(row) + "\r" for row in rows).encode("utf-16"))
    table.write_bytes(TABLES[name])
    done = motzkin.run("report", results, "--best-known", table)
    assert [row["gap"] for row in csv.DictReader(io.StringIO(done.stdout))] == ["5.5", "0"]
    assert not done.stderr


def test_nothing_is_left_out_in_silence(motzkin, tmp_path):
    line = '{"input":"g","status":"optimal","value":"2"}\n'
    assert 'no usable "value"' in motzkin.run("report", "-", stdin=line, code=2).stderr
    assert "holds no results" in motzkin.run("report", "-").stderr
    (tmp_path / "best").write_text("instance\tbest\n")
    assert "no row" in motzkin.run("report", "-", "--best-known", tmp_path / "best", code=2).stderr


def lines_for(inputs, **keys):
    common = {"status": "optimal", "value": 2, "vertices": [], **keys}
    return "".join(json.dumps({"input": name, **common}) + "\n" for name in inputs)


def test_the_longest_path_decides_the_best_known_value(motzkin, tmp_path):
    table = {"train/0.clq": 3, "test/0.clq": 4, "b": 5, "c.col": 6, "c.clq": 7, "d.1": 8, "l#0": 9}
    expected = {"x/train/0.clq": "3", "a.zip/test/0.clq.xz": "4", "valid/0.clq": ""}
    expected |= dict.fromkeys(("b.dimacs", "b.CLQ", "b.clq.bz2", "b.anything.gz"), "5")
    expected |= {"c.clq": "7", "c.col": "6", "d.1.edgelist": "8", "d.2": "", "b.other.clq": ""}
    expected |= {"l.g6": "9"}
    (tmp_path / "best").write_text("".join(f"{name},{best}\n" for name, best in table.items()))
    done = motzkin.run("report", "-", "--best-known", tmp_path / "best", stdin=lines_for(expected))
    rows = csv.DictReader(io.StringIO(done.stdout))
    assert {row["input"]: row["best_known"] for row in rows} == expected
    assert "equally well; the first is valid/0.clq" in done.stderr


def test_doubled_results_are_told_from_other_runs(motzkin, tmp_path):
    (tmp_path / "a").write_text(lines_for(["g/1", "g/2"], settings=""))
    (tmp_path / "b").write_text(lines_for(["g/1", "g/2"], settings="--seed=2"))
    (tmp_path / "c").write_text(lines_for(["./g/2", "g/3"], settings=""))
    assert not motzkin.run("report", tmp_path / "a", tmp_path / "b").stderr
    assert "doubled: 1 " in motzkin.run("report", tmp_path / "a", tmp_path / "c").stderr


def test_the_summary_agrees_with_numpy(motzkin):
    random = np.random.default_rng(1)
    seconds, values = random.lognormal(-5, 3, 5000).round(6), random.integers(8, 12, 5000)
    rows = [
        {"input": "g", "index": k, "status": "optimal", "value": int(value), "seconds": time}
        for k, (value, time) in enumerate(zip(values, seconds, strict=True))
    ]
    rows.append({"input": "h", "status": "error", "value": None, "warnings": ["odd"]})
    lines = "".join(json.dumps(row) + "\n" for row in rows)
    summary = motzkin.json("report", "-", "--summary", stdin=lines)
    assert summary["status"] == {"optimal": 5000, "error": 1}
    assert list(summary["values"].items()) == [(str(v), sum(values == v)) for v in range(8, 12)]
    assert (summary["results"], summary["with_warnings"], summary["doubled"]) == (5001, 1, 0)
    for name, share in {"min": 0, "p10": 0.1, "median": 0.5, "p99": 0.99, "max": 1}.items():
        truth = np.quantile(seconds, share, method="inverted_cdf")
        assert summary["seconds"][name] == pytest.approx(truth, rel=0.005)
    text = motzkin.run("report", "-", "--summary", stdin=lines).stdout
    assert ["11", str(sum(values == 11))] in [line.split() for line in text.splitlines()]
    assert motzkin.json("report", "-", "--summary")["seconds"] is None


def test_a_table_is_what_its_name_says(motzkin, tmp_path):
    motzkin.run(
        "report", "-", "--out", tmp_path / "t.TSV", stdin=lines_for(["g"], warnings=["a", "b"])
    )
    (row,) = csv.DictReader((tmp_path / "t.TSV").open(), delimiter="\t")
    assert (row["input"], row["value"], row["warnings"]) == ("g", "2", "a | b")
