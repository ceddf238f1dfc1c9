import csv
import io
import json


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


def test_what_is_no_result_is_refused(motzkin, tmp_path):
    out = tmp_path / "report.html"
    assert "horn.txt:2" in motzkin.run("report", "data/horn.txt", "--out", out, code=2).stderr
    assert not out.exists()
