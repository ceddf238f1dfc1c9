import csv
import gzip
import io
import json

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
