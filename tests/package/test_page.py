"""The report's page, in headless Chromium."""

import html
import json
import re
import subprocess

NAME = "</td><script>document.title='owned'</script>&amp;"
PROBE = """<script>
const column = (k) => [...body.rows].map((row) => row.cells[k].textContent);
const seen = { title: document.title, names: column(1) };
const head = document.querySelector("th[data-key=value] button");
head.click();
seen.up = column(6);
head.click();
seen.down = column(6);
const charts = [...document.querySelectorAll("svg")];
seen.charts = charts.map((svg) => svg.querySelectorAll("path").length);
seen.reached = [...document.querySelectorAll("#summary tr")].map((row) => row.cells[3].textContent);
filter.value = "owned";
filter.dispatchEvent(new Event("input"));
seen.filtered = body.rows.length;
document.body.textContent = JSON.stringify(seen);
</script>"""


def probed(page, script):
    page.write_text(page.read_text().replace("</body>", script + "</body>"))
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-background-networking"]
    browser += [f"--user-data-dir={page.parent}/profile", "--window-size=1280,900"]
    browser += ["--dump-dom", page.as_uri()]
    dom = subprocess.run(browser, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1]))


def test_the_page_fits_and_shows_errors_and_a_table_that_matches_nothing(motzkin, tmp_path):
    path, page = tmp_path / ("long-name" * 12), tmp_path / "report.html"
    path.write_text("0.123456789 2\n2 -1.23456789e-7\n")
    (tmp_path / "bad").write_text("1 2\nx\n")
    (tmp_path / "best").write_text("other 1\n")
    run = tmp_path / "run.jsonl"
    motzkin.run("batch", path, tmp_path / "bad", "--problem=stqp", "--out", run, code=1)
    done = motzkin.run("report", run, "--best-known", tmp_path / "best", "--out", page)
    assert "matches nothing" in done.stderr
    script = """<script>document.body.textContent = JSON.stringify({
      overflow: [...document.querySelectorAll("div")].some((e) => e.scrollWidth > e.clientWidth),
      text: document.body.innerText,
    });</script>"""
    seen = probed(page, script)
    assert not seen["overflow"]
    assert all(part in seen["text"] for part in ("matches nothing", "bad:2", "Time (seconds"))


def test_the_page_sorts_draws_and_keeps_names_as_text(motzkin, tmp_path):
    runs = {"a": [(NAME, 9), ("g", 100)], "b": [(NAME, 10), ("g", 100)]}
    for run, rows in runs.items():
        common = {"status": "time_limit", "vertices": [], "seconds_to_best": 0.5, "index": 0}
        lines = [json.dumps({"input": name, "value": value, **common}) for name, value in rows]
        (tmp_path / run).write_text("\n".join(lines) + "\n")
    page = tmp_path / "report.html"
    motzkin.run("report", tmp_path / "a", tmp_path / "b", "--out", page)
    assert not re.search(r"\b(src|href)=", page.read_text())
    assert probed(page, PROBE) == {
        "title": "Motzkin report",
        "names": [NAME, "g", NAME, "g"],
        "up": ["9", "10", "100", "100"],
        "down": ["100", "100", "10", "9"],
        "charts": [2, 2],
        "reached": ["At target", "1", "2"],
        "filtered": 2,
    }


def test_a_large_page_has_distributions_and_the_worst_cases(motzkin, tmp_path):
    common = {"input": "g", "status": "optimal", "vertices": [], "edges": 1}
    rows = [{**common, "index": k, "value": 3 + k % 4, "seconds": 1e-5} for k in range(30000)]
    rows[20001] |= {"status": "error", "value": None, "error": "it is damaged"}
    rows[20002] |= {"status": "time_limit", "bound": 9}
    rows[20003] |= {"warnings": ["it is odd"]}
    rows[20004] |= {"seconds": 7}
    (tmp_path / "run").write_text("".join(json.dumps(row) + "\n" for row in rows))
    (tmp_path / "best").write_text("g#20005 9\n")
    page = tmp_path / "report.html"
    motzkin.run("report", tmp_path / "run", "--best-known", tmp_path / "best", "--out", page)
    script = """<script>document.body.textContent = JSON.stringify({
      worst: rows.slice(0, 5).map((row) => row.index),
      bars: [...document.querySelectorAll("rect")].map((bar) => bar.textContent),
      summary: [...document.querySelectorAll("#summary td.number")].map((e) => e.textContent),
      selection: document.getElementById("selection").textContent.slice(0, 25),
    });</script>"""
    assert probed(page, script) == {
        "worst": [20001, 20005, 20002, 20003, 20004],
        "bars": ["3: 7,500", "4: 7,499", "5: 7,500", "6: 7,500"],
        "summary": ["30,000", "29,998", "29,998", "1", "7.300"],
        "selection": "These are 5,000 of 30,000",
    }
